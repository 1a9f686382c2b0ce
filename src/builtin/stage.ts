import { Chain, isChain } from "../core/chain.js";
import type { Reason, Run, StageFunction } from "../core/contracts.js";
import type { ForPipe } from "../core/hints.js";
import type { Pipeline } from "../core/pipeline-type.js";
import { describeStage, infoOf, type StageInfo } from "../core/stage-info.js";

/** A built-in stage. `run` may be left out when it is called by hand. */
export interface BuiltInStage<Needs, Out> extends ForPipe {
  (ctx: Needs, run?: Run): Out | Promise<Out>;
}

/** Names a built-in middleware. */
export function named<Fn extends object>(name: string, fn: Fn, info?: StageInfo): Fn {
  return describeStage(fn, name, { builtIn: name, role: "pipe", ...info });
}

/** Names a built-in wrap. */
export function namedWrap<Fn extends object>(name: string, fn: Fn, info?: StageInfo): Fn {
  return named(name, fn, { role: "wrap", ...info });
}

/** Whether a stage is the built-in of this name, or runs one. */
export function isBuiltIn(stage: StageFunction, name: string): boolean {
  const { builtIn, inner } = infoOf(stage);
  return builtIn === name || (inner !== undefined && hasBuiltIn(inner, name));
}

export function hasBuiltIn(stages: readonly StageFunction[], name: string): boolean {
  return stages.some((stage) => isBuiltIn(stage, name));
}

/** Whether a stage is the user's own, or holds stages or fields that are. */
export function isCustom(stage: StageFunction): boolean {
  const { builtIn, inner } = infoOf(stage);
  return !builtIn || builtIn === "Static" || inner !== undefined;
}

/** Checks a stage that `owner` will run with `runStage`, and lays it out once. */
export function toPipeline(stage: unknown, owner: string): Pipeline<unknown, unknown, Reason> {
  if (isChain(stage)) return stage as never;
  if (typeof stage === "function") return new Chain().pipe(stage as StageFunction) as never;
  throw new TypeError(`${owner} needs a middleware or a pipeline, but got ${typeof stage}.`);
}
