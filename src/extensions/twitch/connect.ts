import type { ChatClient, ChatMessage } from "@twurple/chat";
import { createDispatcher, type ErrorListener, type Executable } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import { createRefusalLine } from "../../shared/refusals.js";
import { typedText, type TwitchContext } from "./context.js";
import { createLink } from "./link.js";
import { onRefusal, refusalError } from "./notices.js";
import { createOutbox } from "./outbox.js";
import { createOwnAccount } from "./own-account.js";
import { watchRepeats } from "./repeats.js";
import { MAX_LENGTH, splitForTwitch } from "./split.js";

/** Options of `connectTwitch`. */
export interface TwitchOptions {
  /** Whether a reply is attached to the message that it answers; true by default. */
  threaded?: boolean | undefined;
  /** The messages that may wait to be sent to one channel; 50 by default. A reply that does not fit is refused. */
  maxQueue?: number | undefined;
  /**
   * Whether messages from the bot's own account start a run. By default, only those typed outside a thread in
   * Twitch's own chat box, in that account's channel. `true` trusts other chat clients too, in every channel.
   */
  ownMessages?: boolean | undefined;
  /** Gets replies that failed, and errors that no `Replier` dealt with. `console.error` by default. */
  onError?: ErrorListener | undefined;
}

/** A pipeline that is listening to Twitch chat. */
export interface TwitchConnection {
  /** Stops listening, and waits for the runs in flight and their replies. The client stays connected. */
  close(): Promise<void>;
}

/** How many of the latest message ids are remembered. */
const MAX_IDS = 10_000;
/** The longest user name, which bounds the room kept for a mention. */
const MAX_NAME = 25;

function checkArguments(client: ChatClient, options: TwitchOptions): void {
  const isTwurple = typeof client?.onMessage === "function" && typeof client.say === "function";
  assert(isTwurple, "connectTwitch()", "give it a ChatClient from @twurple/chat, and then the pipeline");
  assertOptions(options, "connectTwitch()", {
    threaded: "boolean",
    maxQueue: "count",
    ownMessages: "boolean",
    onError: "function",
  });
}

/** Makes a test that is true for an id which it was given recently. */
function repeatDetector(): (id: string) => boolean {
  // A ring finds the oldest id at once; a Set has to skip all that were deleted before it.
  const ring: string[] = [];
  const seen = new Set<string>();
  let oldest = 0;
  return (id) => {
    if (seen.has(id)) return true;
    seen.delete(ring[oldest]!);
    seen.add((ring[oldest] = id));
    oldest = (oldest + 1) % MAX_IDS;
    return false;
  };
}

/** In a shared chat, Twitch copies each message into the other channels, under new ids. */
function isFromAnotherChannel(message: ChatMessage): boolean {
  const source = message.tags.get("source-room-id");
  return Boolean(source) && source !== message.channelId;
}

/**
 * Runs a pipeline for each chat message that a Twurple client receives. Connecting the client is up to you.
 *
 * @example connectTwitch(new ChatClient({ authProvider, channels }), bot)
 */
export function connectTwitch(
  client: ChatClient,
  pipeline: Executable<TwitchContext>,
  options: TwitchOptions = {},
): TwitchConnection {
  checkArguments(client, options);
  const { threaded = true, maxQueue = 50, onError } = options;
  const dispatcher = createDispatcher(pipeline, { onError });
  const link = createLink(client);
  const repeats = watchRepeats(client);
  const ownAccount = createOwnAccount(options.ownMessages);
  const send = createOutbox(link, repeats, maxQueue);
  const refusals = createRefusalLine(maxQueue);
  const isRepeat = repeatDetector();
  let closing: Promise<void> | undefined;

  async function answer({ channel, user, message }: TwitchContext, text: string): Promise<true> {
    const replyTo = (threaded && message.id) || undefined;
    // Twitch puts "@name " in front of a threaded reply, and the whole must still fit.
    const name = Math.min(Math.max(user.name.length, message.userInfo.displayName.length), MAX_NAME);
    const maxLength = MAX_LENGTH - (replyTo ? name + 2 : 0);
    const parts = splitForTwitch(text, { maxLength });
    ownAccount.answering(parts);
    await send(channel.name, { parts, maxLength, replyTo });
    return true;
  }

  function tracked(sending: Promise<true | undefined>, ctx: TwitchContext): Promise<boolean> {
    dispatcher.track(sending, ctx);
    return sending.then(Boolean, () => false);
  }

  function onMessage(channel: string, login: string, text: string, message: ChatMessage): void {
    if (closing || !login || isFromAnotherChannel(message) || (message.id && isRepeat(message.id))) return;
    const input = typedText(text, message);
    if (login.toLowerCase() === client.irc.currentNick.toLowerCase()) {
      repeats.said(channel, input);
      if (!ownAccount.admits(channel, login.toLowerCase(), input, message)) return;
    }
    const ctx: TwitchContext = {
      input,
      platform: "twitch",
      user: { id: message.tags.get("user-id") || login, name: login },
      channel: { id: message.channelId || channel, name: channel },
      client,
      message,
      reply: (reply) => tracked(answer(ctx, reply), ctx),
      refuse: (reply) =>
        tracked(
          refusals(`#${channel}`, ctx.user.id, () => answer(ctx, reply)),
          ctx,
        ),
    };
    void dispatcher.dispatch(ctx);
  }

  const hearing = client.onMessage(onMessage);
  const notices = onRefusal(client, (channel, reason) => {
    // A duplicate has the very text that Twitch remembers.
    if (reason !== "msg_duplicate") repeats.refused(channel);
    dispatcher.report(refusalError(client, channel, reason));
  });

  async function close(): Promise<void> {
    // Twurple skips the next listener if one is removed while it is calling them, as when a command closes the bot.
    await undefined;
    hearing.unbind();
    link.stopWaiting();
    await dispatcher.drain();
    link.release();
    repeats.release();
    notices.unbind();
  }

  return { close: () => (closing ??= close()) };
}
