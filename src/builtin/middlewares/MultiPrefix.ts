import { assertOptions } from "../../shared/options.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../matching/prefix.js";
import type { BuiltInStage } from "../stage.js";

/**
 * Requires the line to start with one of several prefixes, and takes the longest that fits off `input`.
 *
 * @example MultiPrefix({ prefixes: ["!", "bot, "] })
 */
export function MultiPrefix<Ctx = unknown>(options: {
  prefixes: PrefixSource<Ctx> | readonly PrefixSource<Ctx>[];
}): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  assertOptions(options, "MultiPrefix()", { prefixes: "any" });
  return prefixStage("MultiPrefix", options.prefixes);
}
