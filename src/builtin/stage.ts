import { andThen, type Awaitable } from "../core/awaitable.js";
import type { Run } from "../core/contracts.js";
import type { Next, NextResult } from "../core/inference.js";
import { EAGER } from "../core/wrap.js";

/** A built-in stage. `run` may be left out when it is called by hand. */
export type BuiltInStage<Needs, Out> = (ctx: Needs, run?: Run) => Out | Promise<Out>;

/**
 * Names a function that the caller has just made. Unlike `fn.name`, the name survives a minifier.
 * `assignFields` must copy every field that the stage can provide; it is several times faster than the engine's
 * own `Object.assign`, so the stages that every command passes through bring one.
 */
export function named<Fn extends object, Fields = never>(
  displayName: string,
  fn: Fn,
  assignFields?: (ctx: Fields, fields: Fields) => void,
): Fn {
  return Object.assign(fn, { displayName, assignFields });
}

/** Runs the stages inside a wrap and then `after`, with no promise when those stages are synchronous. */
export function afterNext<Out>(
  next: Next,
  fields: object | undefined,
  after: (result: NextResult) => Out,
): Out | Promise<Awaited<Out>> {
  return andThen(next(fields, EAGER) as Awaitable<NextResult>, after);
}
