import { startRepl } from "pipecmd/repl";
import { commands } from "./commands.js";
import { bot, getPermissions } from "./pipeline.js";

if (process.stdin.isTTY) console.log("Try !help or !add 2 3. Tab completes, Ctrl-D leaves.");
startRepl(bot, { commands, prefix: "!", context: { getPermissions } });
