import { andThen, isThenable } from "./awaitable.js";
import type { ExecuteOptions, ExecutionResult, StageFunction, Stop } from "./contracts.js";
import { fail, toError } from "./outcome.js";
import { SETTLED, type Runner, type Step } from "./runner.js";

/** A stage as it was added. `steps` is there when the stage is itself a pipeline. */
export interface Entry {
  readonly role: Step["role"];
  readonly middleware: StageFunction;
  readonly steps?: readonly Step[];
}

/** As the options of `next`: hand back the result itself when the later stages were all synchronous. */
export const EAGER: ExecuteOptions = {};

// The one place where stages, already checked by Pipeline's types, are called with an unknown context.
type Callable = (...args: unknown[]) => unknown;

/** Turns stages into steps. A wrap takes every later stage inside it, so it is the last step of its list. */
export function toSteps(entries: readonly Entry[]): Step[] {
  const outermost: Step[] = [];
  let list = outermost;
  entries.forEach(({ role, middleware, steps }, index) => {
    const fn = middleware as Callable;
    const inside: Step[] = [];
    const calls: Record<Step["role"], Step["call"]> = {
      pipe: fn,
      nest: (_, runner) => {
        const inner = runner.enter(steps!);
        return andThen(inner.start(), () => runner.adopt(inner));
      },
      recover: (context, runner) => fn((runner.stop!.data as { error: Error }).error, context, runner),
      wrap: (context, runner) => callWrap(fn, inside, context, runner),
    };
    const name = middleware.displayName || middleware.name || `stage ${index + 1}`;
    list.push({ role, name, middleware, call: calls[role] });
    if (role === "wrap") list = inside;
  });
  return outermost;
}

function callWrap(wrap: Callable, inside: readonly Step[], context: unknown, runner: Runner): unknown {
  let inner: Runner | undefined;
  let started: ExecutionResult | Promise<ExecutionResult>;
  let signal: AbortSignal | undefined;
  let misuse: Stop | undefined;
  let spent = false;

  const next = (fields?: object, options?: ExecuteOptions): unknown => {
    try {
      if (spent) throw new Error("Call next() once, before the wrap returns");
      spent = true;
      if (fields) runner.merge(fields);
      signal = options?.signal;
      inner = runner.enter(inside, options);
      started = inner.start();
      return options === EAGER ? started : Promise.resolve(started);
    } catch (error) {
      return Promise.resolve((misuse = runner.stopped("error", toError(error))));
    }
  };

  const conclude = (returned: unknown): unknown => {
    spent = true;
    // The later stages are awaited, unless the wrap has aborted them and has an outcome of its own.
    if (inner && !inner.result && !(returned && signal?.aborted)) {
      return andThen(started, () => conclude(returned));
    }
    if (inner) runner.adopt(inner);
    if (misuse) runner.stop = misuse;
    const kept = returned == null || returned === inner?.result || returned === misuse;
    return kept && (inner || misuse) ? SETTLED : returned;
  };

  let returned: unknown;
  try {
    returned = wrap(context, next, runner);
    if (isThenable(returned))
      return Promise.resolve(returned).then(conclude, (error) => conclude(fail(error)));
  } catch (error) {
    returned = fail(error);
  }
  return conclude(returned);
}
