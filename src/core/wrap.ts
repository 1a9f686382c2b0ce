import { isThenable } from "./awaitable.js";
import { checkFields } from "./context.js";
import type { ExecuteOptions, ExecutionResult } from "./contracts.js";
import { fail } from "./outcome.js";
import { own, Runner, SETTLED, start, toStop, type Step } from "./runner.js";

/** As the options of `next`: hand back the result itself when the later stages were all synchronous. */
export const EAGER: ExecuteOptions = {};

/** A wrap, once Pipeline's types have checked it. */
export type AnyWrap = (
  context: unknown,
  next: (fields?: object, options?: ExecuteOptions) => unknown,
  runner: Runner,
) => unknown;

/** Makes the runner of the steps inside a wrap, which carries on with the same context. */
export function enter(runner: Runner, options?: ExecuteOptions): Runner {
  const inner = (runner.inner = new Runner(runner.context, options, runner));
  inner.owned = runner.owned;
  return inner;
}

/** Takes the context back from the steps inside a wrap, and their result if it is a stop. */
export function leave(runner: Runner, result: ExecutionResult | undefined): void {
  // When they are left running, the innermost runner has the latest context.
  let last = runner;
  while (last.inner) last = last.inner;
  runner.context = last.context;
  runner.owned = last.owned && !runner.inner?.step;
  runner.inner = undefined;
  if (result?.type !== "success") runner.result = result;
}

/** Calls a wrap around the steps from `first` on, and returns what the runner should make of it. */
export function callWrap(wrap: AnyWrap, first: Step | undefined, runner: Runner): unknown {
  const site = runner.step;
  let inner: Runner | undefined;
  let started: ExecutionResult | Promise<ExecutionResult>;
  let signal: AbortSignal | undefined;
  let misuse: ExecutionResult | undefined;
  let spent: boolean | undefined;

  const next: Parameters<AnyWrap>[1] = (fields, options) => {
    try {
      if (spent) throw new Error("Call next() once, inside the wrap");
      spent = true;
      if (fields) Object.assign(own(runner), checkFields(fields));
      signal = options?.signal;
      started = start((inner = enter(runner, options)), first);
      return options === EAGER ? started : Promise.resolve(started);
    } catch (error) {
      return Promise.resolve((misuse = toStop(site!, runner, fail(error))));
    }
  };

  const conclude = (returned: unknown): unknown => {
    spent = true;
    // The later stages are awaited, unless the wrap has aborted them and has an outcome of its own.
    if (inner?.step && !(returned && signal?.aborted)) {
      return (started as Promise<unknown>).then(() => conclude(returned));
    }
    const result = misuse ?? inner?.result;
    leave(runner, result);
    return result && (returned == null || returned === result || returned === inner?.result)
      ? SETTLED
      : returned;
  };

  let returned: unknown;
  try {
    returned = wrap(runner.context, next, runner);
    if (isThenable(returned))
      return Promise.resolve(returned).then(conclude, (error) => conclude(fail(error)));
  } catch (error) {
    returned = fail(error);
  }
  return conclude(returned);
}
