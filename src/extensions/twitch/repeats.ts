// Twitch drops a message that equals the account's previous one in that channel, unless the account moderates there.
import type { ChatClient } from "@twurple/chat";
import { splitForTwitch } from "./split.js";

/** Twitch remembers a message for 30 seconds. The rest allows for the way there. */
const MEMORY = 35_000;
/** Shows as nothing. White space alone would be trimmed. */
const MARK = " \u034f";

interface Said {
  text: string;
  at: number;
}

/** What is known of the account in one channel. */
interface Standing {
  moderates?: boolean;
  last?: Said | undefined;
  /** It is the last again if Twitch refuses that one. */
  previous?: Said | undefined;
}

/** Keeps an answer from being dropped as a duplicate. It holds two messages for each channel. */
export interface Repeats {
  /** The messages to send in place of `text`: itself, or else a marked copy, cut in two if there is no room. */
  vary(channel: string, text: string, maxLength: number): string[];
  /** Notes a message of the account's, whoever wrote it. */
  said(channel: string, text: string): void;
  /** Notes that the latest message did not appear. */
  refused(channel: string): void;
  release(): void;
}

const normalise = (text: string): string => text.trim().replace(/ +/g, " ");

export function watchRepeats(client: ChatClient): Repeats {
  const standings = new Map<string, Standing>();
  function standingIn(channel: string): Standing {
    if (!standings.has(channel)) standings.set(channel, {});
    return standings.get(channel)!;
  }

  // Twitch sends the account's badges when it joins, and after each of its messages.
  const listener = client.irc.onAnyMessage(({ command, tags, rawParamValues }) => {
    if (command !== "USERSTATE" || !rawParamValues[0]) return;
    const moderates = /(?:^|,)(?:broadcaster|(?:lead_)?moderator)\//.test(tags.get("badges") ?? "");
    standingIn(rawParamValues[0].slice(1)).moderates = moderates;
  });

  return {
    vary(channel, text, maxLength) {
      const { moderates, last } = standingIn(channel);
      if (moderates || last?.text !== normalise(text) || performance.now() - last.at > MEMORY) return [text];
      if (text.trimEnd().length + MARK.length <= maxLength) return [text.trimEnd() + MARK];
      const [first = "", ...rest] = splitForTwitch(text, { maxLength: maxLength - MARK.length });
      return [first.trimEnd() + MARK, ...rest];
    },
    said(channel, text) {
      const standing = standingIn(channel);
      standing.previous = standing.last;
      standing.last = { text: normalise(text), at: performance.now() };
    },
    refused(channel) {
      const standing = standingIn(channel);
      standing.last = standing.previous;
    },
    release: () => listener.unbind(),
  };
}
