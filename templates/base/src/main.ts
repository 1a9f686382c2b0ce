import { startRepl } from "pipecmd/repl";
import { createBot, prefix } from "./pipeline.js";

async function main() {
  const { bot, commands, close } = await createBot();
  if (process.stdin.isTTY) console.log("Try !help or !add 2 3. Ctrl-D leaves.");
  await startRepl(bot, { commands, prefix }).closed;
  await close();
}

void main();
