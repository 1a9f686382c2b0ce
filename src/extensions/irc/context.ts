import type { ChatContext } from "../../index.js";

/** irc-framework's `privmsg` event. */
export interface IrcMessage {
  nick: string;
  ident: string;
  hostname: string;
  /** The channel, or the bot's nick. */
  target: string;
  /** The `@` of a message to `@#channel`, which only the channel's operators see. */
  group?: string | undefined;
  /** The text, with its colours and other formatting. */
  message: string;
  account?: string | undefined;
  tags: Record<string, string | undefined>;
  /** The server's time in milliseconds, if it gives one. */
  time?: number | undefined;
  batch?: { type: string } | undefined;
}

/** The context of a run that a line on IRC started. `Client` is your type for irc-framework's, which ships none. */
export interface IrcContext<Client = unknown> extends ChatContext {
  platform: "irc";
  /** `id` is `account:Ada` if the server names an account, and otherwise `nick:ada!user@host`. `name` is the nick. */
  user: { id: string; name: string };
  /** The channel's name in lower case, which `guild` has too. In a direct message it is the user's id. */
  channel: { id: string };
  client: Client;
  message: IrcMessage;
  /** Resolves to whether the server took all of the text. It never rejects: a failure goes to `onError`. */
  reply(text: string): Promise<boolean>;
  /** Like `reply`, but answers may pass it, and the user's next refusal replaces it while it waits. */
  refuse(text: string): Promise<boolean>;
}
