import { assertOptions } from "../../shared/options.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../matching/prefix.js";
import type { BuiltInStage } from "../stage.js";

/**
 * Requires the line to start with a prefix, and takes it off `input`.
 *
 * @example Prefix({ prefix: "!" })
 */
export function Prefix<Ctx = unknown>(options: {
  prefix: PrefixSource<Ctx>;
}): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  assertOptions(options, "Prefix()", { prefix: "any" });
  return prefixStage("Prefix", options.prefix);
}
