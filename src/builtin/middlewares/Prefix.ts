import { demandKeys } from "../../shared/options.js";
import type { BuiltInStage } from "../stage.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../commands/prefix.js";

/**
 * Requires the line to start with a prefix, and takes it off `input`.
 *
 * @example Prefix({ prefix: "!" })
 */
export function Prefix<Ctx = unknown>(options: {
  prefix: PrefixSource<Ctx>;
}): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  demandKeys(options, "Prefix()", ["prefix"]);
  return prefixStage("Prefix", options.prefix);
}
