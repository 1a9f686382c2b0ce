// Messages that go straight to a channel, in answer to no message and with no interaction's token.
import type { Channel, Client, Message } from "discord.js";
import { isCard, prepareCard, type Card } from "../../../index.js";
import { assert } from "../../../shared/options.js";
import { cardParts } from "../cards/layout.js";
import { MAX_BUTTON_ID } from "../click-id.js";
import type { DiscordContext } from "../context.js";
import { say } from "../messages.js";
import { abilitiesIn } from "../reach.js";
import { deliverAll } from "./deliver.js";
import type { Connection } from "../connection.js";
import { NO_PINGS, toParts, type Layout, type Part } from "./parts.js";
import { assertMaySend } from "./refusals.js";

async function sendToChannel(channel: Channel | null, id: string, part: Part): Promise<Message> {
  if (!channel?.isSendable()) throw new Error(`The bot cannot send messages in channel ${id}.`);
  if (!channel.isDMBased()) assertMaySend(channel, part);
  return channel.send(part);
}

/** A connection's `send`. */
export async function sendUnprompted(
  client: Client,
  channelId: string,
  content: string | Card,
  { commands, context = {}, dispatcher, maxParts }: Connection,
): Promise<void> {
  assert(typeof channelId === "string" && /^\d+$/.test(channelId), "send()", "give it a channel's id first");
  assert(typeof content === "string" || isCard(content), "send()", "give it text or a card");
  const channel = await client.channels.fetch(channelId);
  const { catalogue } = context as Partial<DiscordContext>;
  const layout: Layout = { maxParts, extrasOn: "last", wording: { catalogue } };
  const nobody = { catalogue, prefix: "/", dialogHost: { maxButtonId: MAX_BUTTON_ID } };
  const parts = isCard(content)
    ? cardParts(await prepareCard(content, nobody, { commands }), layout, abilitiesIn(channel))
    : toParts(content, layout);
  await deliverAll(parts, (part) => sendToChannel(channel, channelId, part), { report: dispatcher.report });
}

const toldTooLate = /* @__PURE__ */ new WeakSet<DiscordContext>();

/** For a dialogue that has outlasted its interaction. Of private text, the channel is told once that there was some. */
export async function sendLate(ctx: DiscordContext, part: Part, isPrivate: boolean): Promise<Message> {
  const { channel } = ctx.interaction!;
  if (channel && !isPrivate) return sendToChannel(channel, channel.id, part);
  if (channel && !toldTooLate.has(ctx)) {
    toldTooLate.add(ctx);
    const content = `<@${ctx.user.id}> ${say(ctx, "discordTooLate")}`;
    await sendToChannel(channel, channel.id, { content, flags: 0, allowedMentions: NO_PINGS });
  }
  const why = channel ? "the reply is private" : "the bot is not in the channel";
  throw new Error(
    `A reply in channel ${ctx.channel.id} was not sent: an interaction lasts 15 minutes, and ${why}.`,
  );
}
