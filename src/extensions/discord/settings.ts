import type { CommandSource } from "../../index.js";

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
