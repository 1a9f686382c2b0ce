// Twitch never sends a connection its own messages, so one from the bot's account was written somewhere else: by
// the streamer whose account it is, or by another bot on it. A bot's may quote a viewer, and must not be obeyed.
import type { ChatMessage } from "@twurple/chat";

/** How many of the bot's latest messages are recognised. */
const MAX_ANSWERS = 100;

/** Decides which messages of the bot's own account start a run. */
export interface OwnAccount {
  /** Notes what the bot is about to say. A second copy of it, as in a deploy, says the same. */
  answering(parts: readonly string[]): void;
  admits(channel: string, login: string, input: string, message: ChatMessage): boolean;
}

const plain = (text: string): string => text.replace(/[\s\u034f]+/g, "");

export function createOwnAccount(ownMessages: boolean | undefined): OwnAccount {
  let answers: string[] = [];
  return {
    answering(parts) {
      answers = [...answers, ...parts].slice(-MAX_ANSWERS);
    },
    admits(channel, login, input, message) {
      if (!(ownMessages ?? channel === login)) return false;
      // Twitch's own chat box gives a message a nonce, and Twurple does not.
      if (message.tags.get("client-nonce")) return true;
      return !message.isReply && !answers.some((answer) => plain(answer) === plain(input));
    },
  };
}
