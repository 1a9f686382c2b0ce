// The example bot in a browser, with its commands reloaded whenever a file in ../bot/commands is saved.
import { basename } from "node:path";
import { watchCommands } from "pipecmd/loader";
import { startPlayground } from "pipecmd/playground";
import { commands } from "../bot/commands.js";
import { bot } from "../bot/pipeline.js";

// Ada owns the bot, and Bob does not.
const user = { id: (process.env.OWNER_ID ||= "ada"), name: "Ada" };
const port = process.env.PORT ? Number(process.env.PORT) : undefined;

// The watcher takes over the commands that have a file.
for (const { name } of commands.list()) if (name !== "help") commands.remove(name);
const watcher = await watchCommands(commands, new URL("../bot/commands", import.meta.url), {
  onReload: (files) => console.log(`Reloaded ${files.map((file) => basename(file)).join(", ")}.`),
  onError: (error) => console.error(error.message),
});

try {
  const playground = await startPlayground(bot, {
    commands,
    prefix: "!",
    context: { user },
    port,
    open: true,
  });
  const stop = () => playground.close({ timeout: 5000 }).then(() => watcher.close());
  process.once("SIGINT", stop).once("SIGTERM", stop);
  console.log(`Open ${playground.url}. Save a file in examples/bot/commands to reload it. Ctrl-C stops.`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
  await watcher.close();
}
