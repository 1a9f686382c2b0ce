import type { Uncalled } from "../../core/hints.js";
import { assertOptions } from "../../shared/options.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../matching/prefix.js";
import type { BuiltInStage } from "../stage.js";

/**
 * Requires the line to start with one of several prefixes, and takes the longest that fits off `input`.
 *
 * @example MultiPrefix({ prefixes: ["!", "bot, "] })
 */
export function MultiPrefix<Ctx = unknown>(
  options: {
    prefixes: PrefixSource<Ctx> | readonly PrefixSource<Ctx>[];
    /** `false` takes a prefix only exactly as it is given, not in another case or as other keyboards write it. */
    fold?: boolean | undefined;
  } = { prefixes: "!" },
): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  assertOptions(options, "MultiPrefix()", { prefixes: "any", fold: "boolean" });
  return prefixStage("MultiPrefix", options.prefixes, options.fold);
}
export declare namespace MultiPrefix {
  const uncalled: Uncalled;
}
