import type { Message } from "discord.js";
import type { ChatContext, CommandSource, Dispatcher } from "../../index.js";
import type { DiscordContext, DiscordReply, Sender } from "./context.js";
import type { Part } from "./sending/parts.js";

/** What the replies to one event need of their connection. */
export interface Connection {
  dispatcher: Dispatcher<DiscordContext>;
  commands: CommandSource | undefined;
  context: object | undefined;
  textCommands: boolean;
  deferAfter: number;
  maxParts: number;
  /** Tells the developer, once for each topic. */
  warn(message: string, topic?: string): void;
}

/** How one part of a reply is to be sent. */
export interface Delivery {
  how: Sender;
  ephemeral: boolean;
  /** Whether it opens its reply. */
  first: boolean;
}

/** The run of one event, as its questions and progress use it. */
export interface Responder {
  readonly ctx: DiscordContext;
  readonly connection: Connection;
  /** Whether only the user sees what is sent. */
  ephemeral: boolean;
  /** Whether the run has put a question, and so may last for as long as its user takes. */
  hasAsked: boolean;
  send(how: Sender, content: DiscordReply, latest?: Partial<ChatContext>): Promise<Message | undefined>;
  /** Sends one message at once. */
  deliver(part: Part, delivery: Delivery): Promise<Message | undefined>;
  /** Gives a turn to work whose failure costs the user no answer. */
  tidy(task: () => Promise<unknown>): Promise<unknown>;
  /** Shows a line in the run's one message of progress, or without a line removes that message. */
  showProgress(content: string | undefined): Promise<unknown>;
  /** Called when the command turns out to be asynchronous. */
  working(): void;
  /** Called with the run of a click that has answered this run's question. */
  continueIn(newer: Responder): void;
}
