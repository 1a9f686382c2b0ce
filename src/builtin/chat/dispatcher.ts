import type { ErrorListener, Executable, ExecuteOptions, ExecutionResult } from "../../core/contracts.js";
import { logError, notify } from "../../core/notify.js";
import { toError } from "../../core/outcome.js";
import { assert, assertFunction } from "../../shared/options.js";

/** Error results that a `Replier` has dealt with, so that an adapter does not report them again. */
export const handledResults = /* @__PURE__ */ new WeakSet<ExecutionResult>();

/** The part of an adapter that every platform shares: running, reporting, and waiting for the runs in flight. */
export interface Dispatcher<Ctx> {
  /** Runs the pipeline. An error result that no `Replier` dealt with goes to `onError`. Never rejects. */
  dispatch(ctx: Ctx, options?: ExecuteOptions): Promise<ExecutionResult>;
  /** Makes `drain` wait for other work too. Its rejection goes to `onError`. */
  track(work: PromiseLike<unknown>, context?: unknown): void;
  /** Passes an error to `onError`, which may itself fail without harm. */
  report(error: unknown, context?: unknown): void;
  /** Resolves when no run or tracked work is left. */
  drain(): Promise<void>;
}

/** Makes the core of an adapter. `onError` is `console.error` by default. */
export function createDispatcher<Ctx>(
  pipeline: Executable<Ctx>,
  options: { onError?: ErrorListener | undefined } = {},
): Dispatcher<Ctx> {
  assert(typeof pipeline?.execute === "function", "An adapter", "give it a pipeline from createPipeline()");
  const { onError = logError } = options;
  assertFunction(onError, "An adapter", "onError");
  let inFlight = 0;
  const drains: (() => void)[] = [];

  const report = (error: unknown, context?: unknown): void => notify(onError, toError(error), context);
  function ended(): void {
    if (--inFlight === 0 && drains.length) for (const resume of drains.splice(0)) resume();
  }

  function track(work: PromiseLike<unknown>, context?: unknown): void {
    inFlight++;
    Promise.resolve(work).then(ended, (error: unknown) => {
      report(error, context);
      ended();
    });
  }

  return {
    report,
    track,
    dispatch(ctx, executeOptions) {
      const running = pipeline.execute(ctx, executeOptions).then((result) => {
        if (result.type === "error" && !handledResults.has(result))
          report(result.data.error, result.data.context);
        return result;
      });
      track(running, ctx);
      return running;
    },
    async drain() {
      while (inFlight) await new Promise<void>((resume) => drains.push(resume));
    },
  };
}
