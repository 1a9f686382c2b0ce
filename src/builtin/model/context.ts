import type { Catalogue } from "../messages/catalogue.js";
import type { Invocation } from "./invocation.js";

/** What every chat adapter supplies, whatever the platform. */
export interface ChatContext {
  input: string;
  invocation?: Invocation | undefined;
  platform: string;
  user: { id: string; name: string };
  channel: { id: string };
  guild?: { id: string } | undefined;
  locale?: string | undefined;
  /** Sends text to the user. What it returns is awaited. */
  reply(text: string): unknown;
  /** Used in place of `reply` for refusals and errors, where a platform shows those in another way. */
  refuse?(text: string): unknown;
  /** Whether replies are shown in a fixed-width font, so that carets and columns line up. */
  monospace?: boolean | undefined;
  /** Where replies are read as markup: makes text that the library puts into one show as it is. */
  escape?: ((text: string) => string) | undefined;
  /** The wording for this run. */
  catalogue?: Catalogue | undefined;
}
