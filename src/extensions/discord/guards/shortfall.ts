// Which permissions the user or the bot lacks in the channel of a run.
import type { GuildMember, Interaction } from "discord.js";
import type { ChatContext } from "../../../index.js";
import { fetchMember } from "../arguments/members.js";
import { eventOf, stateOf } from "../context.js";
import { afterTimeout, MESSAGE_CONTENT, missingIn, permissionsIn } from "./permissions.js";

function timeoutOf(member: Interaction["member"] | undefined): number | null | undefined {
  if (!member || "guild" in member) return member?.communicationDisabledUntilTimestamp;
  return member.communication_disabled_until ? Date.parse(member.communication_disabled_until) : undefined;
}

/** An interaction brings the result of roles and overwrites, to which the other rules still apply. */
function inInteraction(
  who: "member" | "bot",
  ctx: ChatContext,
  interaction: Interaction,
  wanted: bigint,
): bigint {
  const { memberPermissions, appPermissions, member, guild, client } = interaction;
  const channel = stateOf(ctx).channelTraits ?? interaction.channel ?? undefined;
  if (who === "member")
    return missingIn(channel, afterTimeout(memberPermissions?.bitfield ?? 0n, timeoutOf(member)), wanted);
  const held = appPermissions.bitfield;
  const usable = afterTimeout(held, timeoutOf(guild?.members.cache.get(client.user.id)));
  // The answer to an interaction can hold files and embeds even where the bot itself cannot write.
  return (
    missingIn(channel, usable, wanted & ~MESSAGE_CONTENT) |
    missingIn(undefined, held, wanted & MESSAGE_CONTENT)
  );
}

/** All of `wanted` if the answer is not known. It is a promise only for a member whom the client does not cache. */
export function shortfall(who: "member" | "bot", ctx: ChatContext, wanted: bigint): bigint | Promise<bigint> {
  const event = eventOf(ctx);
  if (!event) return wanted;
  if (!("author" in event)) return inInteraction(who, ctx, event, wanted);
  const { channel, author, client } = event;
  if (!channel || channel.isDMBased()) return wanted;
  const id = who === "bot" ? client.user.id : author.id;
  // The message has just brought its author's entry up to date.
  const cached = channel.guild.members.cache.get(id);
  if (cached && !cached.partial) return missingIn(channel, permissionsIn(channel, cached), wanted);
  return fetchMember(ctx, id, id).then(
    (member: GuildMember | undefined) =>
      member ? missingIn(channel, permissionsIn(channel, member), wanted) : wanted,
    // The failed request has gone to `onError`.
    () => wanted,
  );
}
