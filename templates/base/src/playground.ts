import { startPlayground } from "pipecmd/playground";
import { createBot, prefix } from "./pipeline.js";
import { closeOptions, onStopSignal } from "./stop.js";

async function main() {
  const { bot, commands, close } = await createBot();
  const port = process.env.PORT ? Number(process.env.PORT) : undefined;
  const playground = await startPlayground(bot, { commands, prefix, port, open: true });
  onStopSignal(() => playground.close(closeOptions).then(close));
  console.log(`Open ${playground.url}. Ctrl-C stops.`);
}

main().catch((error: Error) => {
  console.error(`The playground could not start: ${error.message}`);
  process.exit(1);
});
