import type { ChatContext } from "../../index.js";
import { eventOf } from "./context.js";

/**
 * A prefix that is a mention of the bot, or of the role that Discord manages for it. Elsewhere it matches nothing.
 *
 * @example MultiPrefix({ prefixes: ["!", mentionPrefix] })
 */
export function mentionPrefix(ctx: ChatContext): string[] {
  const event = ctx.input.includes("<@") ? eventOf(ctx) : undefined;
  if (!event) return [];
  const { user } = event.client;
  const role = event.guild?.roles.botRoleFor(user);
  const mentions = [`<@${user.id}>`, `<@!${user.id}>`, ...(role ? [`<@&${role.id}>`] : [])];
  // The longest prefix wins, so usage lines keep the space that was typed.
  return mentions.flatMap((mention) => [mention, `${mention} `]);
}
