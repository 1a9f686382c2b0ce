import type { Inline } from "../../core/inline.js";
import { cancel, type Cancelled } from "../../core/outcome.js";
import { assert, isStringList } from "../../shared/options.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { Invocation } from "../model/invocation.js";

/** The limit of a stage that takes in a user's text. */
export interface LengthOptions {
  /** In UTF-16 units; 65,536 by default. */
  maxLength?: number | undefined;
}

/** The line, or the structured call that stands in for it. */
export type Input = Inline<{
  input: string;
  invocation?: Invocation | undefined;
}>;

export const MAX_LENGTH = 65_536;

function invocationLength({ path, argv, options }: Invocation, stage: string): number {
  assert(
    isStringList(path) && isStringList(argv ?? []),
    stage,
    "invocation.path and argv must be lists of strings",
  );
  const values = [...path, ...(argv ?? []), ...Object.values(options ?? {}).flat()];
  return values.reduce<number>((sum, value) => sum + (typeof value === "string" ? value.length : 0) + 1, -1);
}

/** The refusal of an input that is over the limit, if it is. */
export function tooLong(
  { input, invocation }: Input,
  maxLength: number,
  stage: string,
): Cancelled<BuiltInReason<"inputTooLong">> | undefined {
  assert(invocation ?? typeof input === "string", stage, "the context needs `input`, a string");
  const length = invocation ? invocationLength(invocation, stage) : input.length;
  return length > maxLength ? cancel("inputTooLong", { maxLength }) : undefined;
}
