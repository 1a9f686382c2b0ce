// The bot of main.ts, with its commands reloaded whenever a file in ./commands is saved.
import { basename } from "node:path";
import { watchCommands } from "pipecmd/loader";
import { startRepl } from "pipecmd/repl";
import { commands } from "./commands.js";
import { bot, getPermissions } from "./pipeline.js";

// The watcher takes over the commands that have a file.
for (const { name } of commands.list()) if (name !== "help") commands.remove(name);

const watcher = await watchCommands(commands, new URL("./commands", import.meta.url), {
  onReload: (files) => console.log(`Reloaded ${files.map((file) => basename(file)).join(", ")}.`),
  onError: (error) => console.error(error.message),
});

if (process.stdin.isTTY) console.log("Try !add 2 3, edit examples/bot/commands/add.ts, and try it again.");
await startRepl(bot, { commands, prefix: "!", context: { getPermissions } }).closed;
await watcher.close();
