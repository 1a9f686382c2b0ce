import { isChain } from "../core/chain.js";
import type { Middleware, Run } from "../core/contracts.js";
import type { Stage } from "../core/inference.js";
import { createPipeline } from "../core/pipeline.js";

/** A built-in stage. `run` may be left out when it is called by hand. */
export type BuiltInStage<Needs, Out> = (ctx: Needs, run?: Run) => Out | Promise<Out>;

/** Names a function that the caller has just made. Unlike `fn.name`, the name survives a minifier. */
export function named<Fn extends object>(displayName: string, fn: Fn): Fn {
  return Object.assign(fn, { displayName });
}

/** Checks a stage that `owner` will run with `runStage`, and lays it out once. */
export function toPipeline(stage: unknown, owner: string): Stage<unknown> {
  if (isChain(stage)) return stage as never;
  if (typeof stage === "function") return createPipeline(stage as Middleware<unknown>);
  throw new TypeError(`${owner} needs a middleware or a pipeline, but got ${typeof stage}.`);
}
