import type { CommandSource } from "../../index.js";
import type { Host } from "../adapter/host/host.js";
import type { Body } from "./sending/parts.js";
import type { Recipient } from "./sending/recipients.js";
import type { SentMessage } from "./sending/sent.js";

/** The options of one `connectDiscord`, with their defaults. */
export interface Settings {
  readonly commands: CommandSource | undefined;
  readonly context: object | undefined;
  readonly textCommands: boolean;
  readonly deferAfter: number;
  readonly maxParts: number;
  /** Passes an error to `onError`. */
  readonly report: (error: unknown, ctx?: unknown) => void;
  /** Tells the developer, once for each topic. */
  readonly warn: (message: string, topic?: string) => void;
}

/** What the runs of one `connectDiscord` share. */
export interface Connection extends Settings {
  readonly host: Host<Recipient, Body, SentMessage | undefined>;
}
