import { andThen, isThenable, toPromise, type Awaitable } from "./awaitable.js";
import type { ExecuteOptions, ExecutionResult, Stop } from "./contracts.js";
import { inspectSkipped } from "./mistakes.js";
import { fail, proceed, provide, toOutcome, type Outcome } from "./outcome.js";
import { Runner, type Step } from "./runner.js";
import { signalsOf } from "./scope.js";

const NEXT_MISUSED =
  "Call next() once, before the wrap ends. To run stages again, pipe them through Retry() or use runStage().";

/** The outcome that keeps the result of the inner steps, whose context the runner has taken back. */
function keep(result: ExecutionResult): Outcome {
  return result.type === "success" ? proceed() : toOutcome(result);
}

/** Runs the steps of a nested pipeline. */
export function callNested(steps: readonly Step[], runner: Runner): Awaitable<Outcome> {
  return andThen(runner.enter(steps).start(), (result) => {
    runner.leave();
    return keep(result);
  });
}

/** Calls the wrap of `step` around `steps`, and gives the outcome of it all. */
export function callWrap(step: Step, steps: readonly Step[], runner: Runner): unknown {
  let mayCallNext = true;
  let later: { runner: Runner; ended: Promise<ExecutionResult>; options?: ExecuteOptions } | undefined;
  let misuse: Stop | undefined;

  function next(fields?: object, options?: ExecuteOptions): Promise<ExecutionResult> {
    try {
      if (!mayCallNext) throw new Error(NEXT_MISUSED);
      mayCallNext = options?.isTrial === true;
      if (fields) runner.merge(provide(fields).data);
      const inner = runner.enter(steps, options);
      later = { runner: inner, ended: toPromise(inner.start()), options };
      return later.ended;
    } catch (error) {
      misuse = runner.stopHere(fail(error), step);
      return Promise.resolve(misuse);
    }
  }

  function conclude(returned: unknown): unknown {
    mayCallNext = false;
    if (later && !later.runner.result) {
      // The later stages are awaited, unless the wrap has aborted them and has an outcome of its own.
      const gaveUp = returned && signalsOf(later.options ?? {}).some(({ aborted }) => aborted);
      if (!gaveUp) return later.ended.then(() => conclude(returned));
    }
    if (!later && steps.length) inspectSkipped(step.middleware, step.name);
    runner.leave();
    const result = misuse ?? later?.runner.result;
    const keepsResult = returned == null || returned === misuse || returned === later?.runner.result;
    return result && keepsResult ? keep(result) : returned;
  }

  let returned: unknown;
  try {
    const wrap = step.middleware;
    returned = wrap(runner.context, next, runner.scope);
    // `return next()` around stages that have all ended leaves nothing to wait for.
    if (later?.runner.result && returned === later.ended) return conclude(later.runner.result);
    if (isThenable(returned)) {
      runner.concludeWrap = conclude;
      return returned;
    }
  } catch (error) {
    returned = runner.failure(error);
  }
  return conclude(returned);
}
