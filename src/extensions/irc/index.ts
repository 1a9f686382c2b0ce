export { connectIrc, type IrcConnection, type IrcOptions } from "./connect.js";
export type { IrcContext, IrcMessage } from "./context.js";
