// What kind of stage a function is. Only this folder asks; other code asks `layout.ts` what it needs to know.
import type { StageFunction } from "../../core/contracts.js";
import { infoOf } from "../../core/stage-info.js";

export const PREFIXES = ["Prefix", "MultiPrefix"];
export const RESOLVERS = ["CommandResolver", "PatternResolver"];

/** Whether a stage is a built-in one with one of these names. */
export function isNamed(stage: StageFunction, ...names: string[]): boolean {
  return names.includes(infoOf(stage).builtIn ?? "");
}

/** The stages, each followed by those that it holds, as a `Branch` does. */
export function withHeld(stages: readonly StageFunction[]): StageFunction[] {
  return stages.flatMap((stage) => [stage, ...withHeld(infoOf(stage).inner ?? [])]);
}

/** Whether any of the stages has one of these names, or holds one that has. */
export function includes(stages: readonly StageFunction[], ...names: string[]): boolean {
  return withHeld(stages).some((stage) => isNamed(stage, ...names));
}

/** Whether a stage is the user's own, or has a function, stages or fields of theirs in it. */
export function isCustom(stage: StageFunction): boolean {
  const { builtIn, inner } = infoOf(stage);
  return !builtIn || inner !== undefined || isNamed(stage, "Static", "Tap");
}
