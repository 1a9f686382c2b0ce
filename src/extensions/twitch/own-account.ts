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
  let warned = false;

  function warnOnce(channel: string): void {
    if (warned) return;
    warned = true;
    console.warn(
      `pipecmd/twitch: a message from the bot's own account in #${channel} was ignored, as a bot may have sent ` +
        "it. To use commands in a thread or outside Twitch's own chat box, give connectTwitch() " +
        "`ownMessages: true`, provided that no bot on the account repeats what viewers write. " +
        "`ownMessages: false` ignores the account without this warning.",
    );
  }

  return {
    answering(parts) {
      answers = [...answers, ...parts].slice(-MAX_ANSWERS);
    },
    admits(channel, login, input, message) {
      if (!(ownMessages ?? channel === login)) return false;
      // Twitch's own chat box gives a message a nonce, and Twurple does not.
      const hasNonce = Boolean(message.tags.get("client-nonce"));
      const mayBeTyped =
        hasNonce || (!message.isReply && !answers.some((answer) => plain(answer) === plain(input)));
      if (ownMessages) return mayBeTyped;
      // Some bot libraries, such as Twitch4J, give their threaded replies a nonce too.
      if (hasNonce && !message.isReply) return true;
      if (mayBeTyped) warnOnce(channel);
      return false;
    },
  };
}
