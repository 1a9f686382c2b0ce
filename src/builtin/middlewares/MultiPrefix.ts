import { assertOptions } from "../../shared/options.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../matching/prefix.js";
import type { BuiltInStage } from "../stage.js";

/**
 * Requires the line to start with one of several prefixes, and takes the longest that fits off `input`.
 *
 * @example MultiPrefix({ prefixes: ["!", "bot, "] })
 */
export function MultiPrefix(): BuiltInStage<PrefixNeeds, PrefixOutcome>;
export function MultiPrefix<Ctx = unknown>(options: {
  prefixes: PrefixSource<Ctx> | readonly PrefixSource<Ctx>[];
  /** `false` takes a prefix only exactly as it is given, not in another case or as other keyboards write it. */
  fold?: boolean | undefined;
}): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome>;
export function MultiPrefix(
  options: { prefixes: PrefixSource<never> | readonly PrefixSource<never>[]; fold?: boolean | undefined } = {
    prefixes: "!",
  },
): unknown {
  assertOptions(options, "MultiPrefix()", { prefixes: "any", fold: "boolean" });
  return prefixStage("MultiPrefix", options.prefixes, options.fold);
}
