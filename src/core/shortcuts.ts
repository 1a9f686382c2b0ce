// Faster ways for the built-in stages that every message passes through. Each gives the same result as the plain
// way, which is still taken whenever anything but the engine calls the stage.
import type { ExecutionResult, Run } from "./contracts.js";
import { KIND, type Outcome } from "./outcome.js";
import { own, SETTLED, start, type Runner, type Step } from "./runner.js";
import { enter, leave } from "./wrap.js";

/**
 * Passes a stage's outcome on, but if the engine itself called `stage`, writes what it provides straight into the
 * context. `assign` must copy every field; spelling them out is several times faster than `Object.assign`.
 */
export function writing<Out, Fields>(
  stage: unknown,
  run: Run | undefined,
  out: Out,
  assign: (ctx: Fields, fields: Fields) => void,
): Out {
  const runner = run as Runner | undefined;
  if ((out as Outcome)[KIND] !== "provide" || runner?.step?.call !== stage) return out;
  assign(own(runner!) as Fields, (out as Outcome).data as Fields);
  return SETTLED as Out;
}

/**
 * Lets the engine run a wrap without making it a `next`. The wrap must be one that passes on no fields, keeps the
 * result, and does nothing but call `after`, which must not fail.
 */
export function observing<Wrap extends object, Ctx>(
  wrap: Wrap,
  after: (ctx: Ctx, result: never) => unknown,
): Wrap {
  const end = (runner: Runner, ctx: unknown, result: ExecutionResult): unknown => {
    leave(runner, result);
    const pending = after(ctx as Ctx, result as never);
    return pending instanceof Promise ? pending.then(() => SETTLED) : SETTLED;
  };
  const around =
    (first: Step | undefined): Step["call"] =>
    (ctx, runner) => {
      const result = start(enter(runner), first);
      return result instanceof Promise ? later(result, runner, ctx) : end(runner, ctx, result);
    };
  const later = (result: Promise<ExecutionResult>, runner: Runner, ctx: unknown): unknown =>
    result.then((settled) => end(runner, ctx, settled));
  return Object.assign(wrap, { around });
}
