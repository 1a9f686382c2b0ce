import type { ChatContext } from "pipecmd";

/** The terminal's user, and whoever OWNER_ID names on another platform. */
export const isOwner = (ctx: ChatContext): boolean =>
  ctx.platform === "repl" || ctx.user.id === process.env.OWNER_ID;
