import type { ChatClient, ChatMessage } from "@twurple/chat";
import type { ChatContext } from "../../index.js";

/** The context of a run that a Twitch chat message started. */
export interface TwitchContext extends ChatContext {
  platform: "twitch";
  /** The broadcaster's user id, and the channel's name without `#`. */
  channel: { id: string; name: string };
  client: ChatClient;
  message: ChatMessage;
  /** Resolves to whether all of the text was sent. It never rejects: a failure goes to the adapter's `onError`. */
  reply(text: string): Promise<boolean>;
  /** Like `reply`, but answers may pass it, and the user's next refusal replaces it while it waits. */
  refuse(text: string): Promise<boolean>;
}

/** What the user wrote. Twitch puts "@name " in front of a threaded reply, where it would hide the prefix. */
export function typedText(text: string, message: ChatMessage): string {
  if (!message.isReply) return text;
  const [mention = "", name] = /^@(\S+)\s*/.exec(text) ?? [];
  const parent = [message.parentMessageUserName, message.parentMessageUserDisplayName];
  const named = name && parent.some((each) => each?.trim().toLowerCase() === name.toLowerCase());
  return named ? text.slice(mention.length) : text;
}
