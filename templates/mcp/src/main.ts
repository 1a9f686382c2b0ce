// Have your MCP host run: npm --silent --prefix path/to/this/folder start
import { Console } from "node:console";
import { dirname, join } from "node:path";
import { serveMcp } from "pipecmd/mcp";
import { createBot } from "./pipeline.js";
import { closeOptions, onStopSignal } from "./stop.js";

async function main() {
  // A host may start this in any folder, and the paths of the commands and the data are relative.
  process.chdir(join(dirname(process.argv[1]!), ".."));
  // Standard output is for the protocol, even while the commands load.
  globalThis.console = new Console(process.stderr);
  if (process.stdin.isTTY) {
    console.log(
      `This server waits for an MCP host. Have yours run: npm --silent --prefix "${process.cwd()}" start`,
    );
  }

  const { bot, commands, close } = await createBot();
  const server = serveMcp({ name: "bot", version: "1.0.0", commands, pipeline: bot });
  onStopSignal(() => server.close(closeOptions));
  await server.closed;
  await close();
}

main().catch((error: Error) => {
  console.error(`The server could not start: ${error.message}`);
  process.exit(1);
});
