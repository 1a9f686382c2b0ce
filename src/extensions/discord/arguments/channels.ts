// Finds channels and messages, but only those that the user could look at without the bot.
import {
  ChannelType,
  MessageReferenceType,
  PermissionFlagsBits as Can,
  type GuildBasedChannel,
  type Message,
} from "discord.js";
import type { ChatContext } from "../../../index.js";
import { eventOf } from "../context.js";
import { botLacks, missingIn, permissionNames, permissionsIn } from "../guards/permissions.js";
import { shortfall } from "../guards/shortfall.js";
import { listNames } from "../messages.js";
import { guildOf, hasName, idIn, once, refusal, request } from "./lookup.js";
import { fetchMember } from "./members.js";
import { resolvedChannel } from "./resolved.js";

/** The kinds of channel that a server has. */
export type ChannelKind = GuildBasedChannel["type"];

/** A link to a message, or the two ids that the client copies when Shift is held. */
const MESSAGE_LINK = /^<?https:\/\/[\w.]+\/channels\/[@\w]+\/(\d+)\/(\d+)>?$|^(\d+)-(\d+)$/;

async function heldIn(channel: GuildBasedChannel, ctx: ChatContext, typed: string): Promise<bigint> {
  const resolved = resolvedChannel(ctx, channel.id)?.permissions;
  if (resolved) return resolved.bitfield;
  const member = await fetchMember(ctx, ctx.user.id, typed);
  return member ? permissionsIn(channel, member) : 0n;
}

async function canSee(channel: GuildBasedChannel, ctx: ChatContext, typed: string): Promise<boolean> {
  if (channel.id === ctx.channel.id) return true;
  const held = await heldIn(channel, ctx, typed);
  if (missingIn(channel, held, Can.ViewChannel)) {
    // Discord shows a category to anyone who can see a channel in it.
    const children = channel.type === ChannelType.GuildCategory ? channel.children.cache.values() : [];
    for (const child of children) if (await canSee(child, ctx, typed)) return true;
    return false;
  }
  if (channel.type !== ChannelType.PrivateThread || !missingIn(channel, held, Can.ManageThreads)) return true;
  if (!eventOf(ctx)?.guild) return false;
  // The cache is not told who joins and leaves a thread.
  const ask = (): Promise<unknown> =>
    channel.members.fetch({ member: ctx.user.id, force: true, cache: false });
  return !!(await once(ctx, `thread ${channel.id}`, () => request(ctx, typed, ask)));
}

/** The one among `candidates` that the user can see, preferring those of the right kind. */
export async function visibleAmong(
  candidates: readonly GuildBasedChannel[],
  kinds: readonly ChannelKind[],
  ctx: ChatContext,
  typed: string,
): Promise<GuildBasedChannel | undefined> {
  const visible = [];
  for (const each of candidates) if (await canSee(each, ctx, typed)) visible.push(each);
  const fitting = visible.filter(({ type }) => !kinds.length || kinds.includes(type));
  const [found, other] = fitting.length ? fitting : visible;
  if (other) throw refusal(ctx, "discordAmbiguous", typed);
  if (!found || fitting.length) return found;
  const names = kinds.map((kind) => ChannelType[kind].replace(/^Guild/, ""));
  throw refusal(ctx, "discordWrongChannel", found.name, { kinds: listNames(names) });
}

/** The channels that a text may stand for, whether or not the user can see them. */
export function channelsFor(text: string, ctx: ChatContext): GuildBasedChannel[] {
  const id = idIn(text, "#");
  const found = id && (resolvedChannel(ctx, id) ?? guildOf(ctx).channels.cache.get(id));
  if (id) return found ? [found] : [];
  return [...guildOf(ctx).channels.cache.values()].filter(hasName(text, ({ name }) => [name]));
}

export async function findMessage(text: string, ctx: ChatContext): Promise<Message | undefined> {
  const here = eventOf(ctx)?.channel;
  const [channelId, linked] = MESSAGE_LINK.exec(text)?.slice(1).filter(Boolean) ?? [];
  const id = idIn(linked ?? text);
  if (!here || !id || (channelId && channelId !== here.id)) return undefined;
  if (!here.isDMBased()) {
    // The bot must not read out for a member what the member may not read.
    if (await shortfall("member", ctx, Can.ReadMessageHistory)) return undefined;
    const missing =
      here.messages.cache.get(id)?.partial === false ? 0n : botLacks(here, Can.ReadMessageHistory);
    if (missing)
      throw refusal(ctx, "discordBotPermissions", text, { permissions: listNames(permissionNames(missing)) });
  }
  return request<Message>(ctx, text, () => here.messages.fetch(id));
}

/** The id of the message that a text command replies to. */
export function repliedToId(ctx: ChatContext): string | undefined {
  const event = eventOf(ctx);
  const reference = event && "author" in event ? event.reference : undefined;
  return reference?.type === MessageReferenceType.Forward ? undefined : reference?.messageId;
}
