import { andThen, type Awaitable } from "../core/awaitable.js";
import type { Run } from "../core/contracts.js";
import type { Next, NextResult } from "../core/inference.js";
import { EAGER } from "../core/wrap.js";

/** A built-in stage. `run` may be left out when it is called by hand. */
export type BuiltInStage<Needs, Out> = (ctx: Needs, run?: Run) => Out | Promise<Out>;

/** Names a function that the caller has just made. Unlike `fn.name`, the name survives a minifier. */
export function named<Fn extends object>(displayName: string, fn: Fn): Fn {
  return Object.assign(fn, { displayName });
}

/** Runs the stages inside a wrap and then `after`, with no promise when those stages are synchronous. */
export function afterNext<Out>(
  next: Next,
  fields: object | undefined,
  after: (result: NextResult) => Out,
): Out | Promise<Awaited<Out>> {
  return andThen(next(fields, EAGER) as Awaitable<NextResult>, after);
}
