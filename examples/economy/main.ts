// ECONOMY_FILE chooses where the data is kept, and ECONOMY_USER who you are.
import {
  ArgParser,
  CommandResolver,
  createPipeline,
  Executor,
  Prefix,
  Replier,
  SplitString,
  Timeout,
  type ChatContext,
} from "pipecmd";
import { LowDBTransaction, openJsonDatabase } from "pipecmd/lowdb";
import { startRepl } from "pipecmd/repl";
import { commands, type Economy } from "./commands.js";

const file = process.env.ECONOMY_FILE || new URL("economy.json", import.meta.url);
const name = process.env.ECONOMY_USER || "you";

const db = await openJsonDatabase<Economy>(file, { accounts: {} }).catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});

const bot = createPipeline<ChatContext>()
  .wrap(Replier({ commandNotFound: true }))
  .pipe(Prefix({ prefix: "!" }))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(ArgParser())
  .wrap(LowDBTransaction(db))
  .wrap(Timeout(5000))
  .pipe(Executor());

if (process.stdin.isTTY) console.log("Try !daily, !pay shop 30, !balance and !top. Ctrl-D leaves.");
await startRepl(bot, { commands, prefix: "!", context: { user: { id: name, name } } }).closed;
await db.close();
