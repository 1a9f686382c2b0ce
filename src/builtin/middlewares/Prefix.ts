import { assertOptions } from "../../shared/options.js";
import { prefixStage, type PrefixNeeds, type PrefixOutcome, type PrefixSource } from "../matching/prefix.js";
import type { BuiltInStage } from "../stage.js";

/**
 * Requires the line to start with a prefix, `"!"` by default, and takes it off `input`.
 *
 * @example Prefix({ prefix: "!" })
 */
export function Prefix(): BuiltInStage<PrefixNeeds, PrefixOutcome>;
export function Prefix<Ctx = unknown>(options: {
  prefix: PrefixSource<Ctx>;
  /** `false` takes a prefix only exactly as it is given, not in another case or as other keyboards write it. */
  fold?: boolean | undefined;
}): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome>;
export function Prefix(
  options: { prefix: PrefixSource<never>; fold?: boolean | undefined } = { prefix: "!" },
): unknown {
  assertOptions(options, "Prefix()", { prefix: "any", fold: "boolean" });
  return prefixStage("Prefix", options.prefix, options.fold);
}
