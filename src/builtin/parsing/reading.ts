import type { Parameter } from "../model/parameter.js";

/** The liberties that one attempt at a line takes. */
export interface Reading {
  /** Doubtful quotes group words, a rest is unquoted, and punctuation before the first value is dropped. */
  readonly loose?: boolean;
  /** A flag whose value is optional takes one only after `=`. */
  readonly bareFlags?: boolean;
  /** The words may be those of a sentence, so a short flag takes no attached word. */
  readonly inSentence?: boolean;
  /** The parts of a duration, such as "2h" and "30 minutes", that it may take from separate words. */
  readonly durationParts?: number;
  /** Optional arguments that get no value. */
  readonly skipped?: readonly Parameter[];
}

export const STRICT: Reading = {};
