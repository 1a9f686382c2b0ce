export { startRepl, type Repl, type ReplOptions } from "./repl.js";
