// What the author of an adapter writes, so that the conformance checks can use it as people would.
import type { Card, ChatContext, CommandSource, ErrorListener, Executable } from "../../../index.js";

/** What an adapter can do. The checks of what it lacks are skipped, or ask for the plainer form. */
export interface AdapterFeatures {
  /** Actions and answers are buttons. */
  readonly buttons: boolean;
  /** Messages change: pages turn in place, an answered question loses its buttons, and progress is one message. */
  readonly edits: boolean;
  /** The refusal of a typed line is shown to its user alone. */
  readonly privateRefusals: boolean;
  /** An event that the platform delivers twice runs once. */
  readonly redeliveries: boolean;
  /** Replies wait in a queue of `maxQueue` messages. Like those below, it is true unless you say otherwise. */
  readonly queue?: boolean | undefined;
  /** The connection's `send` posts a message that answers nothing. */
  readonly unprompted?: boolean | undefined;
  /** The connection's `close` lets the runs in flight finish. */
  readonly gracefulClose?: boolean | undefined;
  /** The bot's own messages come back to it as events. */
  readonly echoes?: boolean | undefined;
  /** Ada and bob are two users. */
  readonly severalUsers?: boolean | undefined;
  /** A call is a typed line, so an action that is no button shows the line to type. */
  readonly typedCalls?: boolean | undefined;
  /** Messages, and so their buttons, are still there after the bot has restarted. */
  readonly lastingMessages?: boolean | undefined;
  /** The connection has `drain()` and `close({ timeout })`. Like the next, it is false unless you say otherwise. */
  readonly closeTimeout?: boolean | undefined;
  /** Each user has a share of the queue, and a command whose answer has no room is refused. */
  readonly shares?: boolean | undefined;
}

/** One thing that the bot did in the channel. An edit has all of the message as it is afterwards. */
export interface SeenMessage {
  readonly type: "post" | "edit" | "delete";
  readonly id: string;
  /** All that a user reads, attached text too, but not the buttons: escapes are undone, and markup is gone. */
  readonly text: string;
  /** `id` is whatever `press` needs. A link has none. */
  readonly buttons?: readonly { readonly label: string; readonly id?: string | undefined }[] | undefined;
  /** Whether its text notifies somebody, or is obeyed by the platform. */
  readonly pings?: boolean | undefined;
  /** Whether only one user sees it. A pop-up in answer to a click is a private post. */
  readonly private?: boolean | undefined;
}

export type Person = "ada" | "bob";

/** What the checks need of a connection. */
export interface Connection {
  send(channelId: string, content: string | Card): unknown;
  close(options?: { timeout: number }): Promise<void>;
  drain?(): Promise<void>;
}

/** A stand-in for the platform, with one channel that the bot, ada and bob are in. */
export interface AdapterSession {
  /** The channel, as the connection's `send` takes it. */
  readonly channelId: string;
  /** Connects the adapter through its real client, without pacing. For a restart it is called again, after `close`. */
  connect(
    pipeline: Executable<ChatContext>,
    options: { commands: CommandSource; maxQueue: number; onError: ErrorListener },
  ): Connection | Promise<Connection>;
  /** Somebody writes a line, which may be a command that starts with `!`. It must not wait for the run. */
  say(text: string, user: Person | "bot"): unknown;
  /** With `redeliveries`: the latest line's event is delivered again. */
  redeliver?(): unknown;
  /** With `buttons`: presses one, even if it has been taken off since. It must not wait for the acknowledgement. */
  press?(messageId: string, buttonId: string, user: Person): unknown;
  /** With `buttons`: how many presses have been acknowledged. */
  acknowledged?(): number;
  /** All that the bot has done so far, in order. */
  seen(): readonly SeenMessage[];
  /** Stops the client and the stand-in. It throws if the bot sent something that the platform would refuse. */
  stop(): unknown;
}

/** An adapter, as `adapterChecks` takes it. */
export interface AdapterDriver {
  readonly features: AdapterFeatures;
  /** One line that the platform would read as pings and markup, such as `"<!channel> *bold* &amp;"`. */
  readonly markup: string;
  /** Called once for each check. */
  start(): AdapterSession | Promise<AdapterSession>;
}
