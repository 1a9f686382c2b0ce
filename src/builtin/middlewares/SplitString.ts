import { provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { maxLengthOf, tooLong, type Input, type LengthOptions } from "../args/length.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { named, type BuiltInStage } from "../stage.js";
import { paddingStart, skipPadding, wordEnd } from "../text/spacing.js";

/**
 * Splits `input` into its first word and the rest, and refuses input that is too long.
 *
 * @example SplitString({ maxLength: 2000 })
 */
export function SplitString(
  options: LengthOptions = {},
): BuiltInStage<
  Input,
  Provided<{ commandName: string; commandArgs: string }> | Cancelled<BuiltInReason<"inputTooLong">>
> {
  const maxLength = maxLengthOf(options, "SplitString()");
  return named("SplitString", (ctx: Input) => {
    const refusal = tooLong(ctx, maxLength, "SplitString");
    if (refusal) return refusal;
    const { input, invocation } = ctx;
    if (invocation)
      return provide({ commandName: invocation.path[0] ?? invocation.argv?.[0] ?? "", commandArgs: "" });
    const start = skipPadding(input, 0);
    const end = paddingStart(input);
    const split = Math.min(wordEnd(input, start), end);
    return provide({
      commandName: input.slice(start, split),
      commandArgs: input.slice(skipPadding(input, split), end),
    });
  });
}
