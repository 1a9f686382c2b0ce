import type { Run } from "../../core/contracts.js";
import type { Stage } from "../../core/inference.js";
import { toOutcome, type Outcome } from "../../core/outcome.js";
import { runStage } from "../../core/pipeline.js";
import { onAbort } from "../../shared/abort.js";
import { assert, assertOptions, MAX_DELAY } from "../../shared/options.js";
import { named, toPipeline, type BuiltInStage } from "../stage.js";

/** Options of `Retry`. */
export interface RetryOptions {
  /** Tries in all, the first included; 3 by default. */
  attempts?: number | undefined;
  /** Milliseconds before the second try, doubled for each later one; or a function of the failed try. 0 by default. */
  backoff?: number | ((attempt: number, error: Error) => number) | undefined;
  /** Which errors are worth another try; all by default. */
  retryIf?: ((error: Error) => boolean) | undefined;
}

/** Waits, but no longer than the run lives. */
function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      stopListening();
      resolve();
    };
    const timer = setTimeout(done, Math.min(ms, MAX_DELAY));
    const stopListening = onAbort(signal, done);
  });
}

/**
 * Runs a middleware or pipeline again after an error, each time from the same context. A cancellation is final.
 *
 * @example Retry(LoadUser(), { attempts: 3, backoff: 100 })
 */
export function Retry<Ctx, Out>(
  stage: Stage<NoInfer<Ctx>, Out>,
  options?: RetryOptions,
): BuiltInStage<Ctx, Awaited<Out>>;
export function Retry<Ctx, Out>(
  stage: Stage<Ctx, Out>,
  options?: RetryOptions,
): BuiltInStage<Ctx, Awaited<Out>>;
export function Retry(stage: unknown, options: RetryOptions = {}): BuiltInStage<unknown, unknown> {
  const pipeline = toPipeline(stage, "Retry()");
  assertOptions(options, "Retry()", { attempts: "count", backoff: "any", retryIf: "function" });
  const { attempts = 3, backoff = 0, retryIf = () => true } = options;
  const valid = typeof backoff === "function" || (Number.isFinite(backoff) && backoff >= 0);
  assert(valid, "Retry()", "backoff must be milliseconds, or a function that returns them");

  async function retry(ctx: unknown, run?: Run): Promise<Outcome> {
    for (let attempt = 1; ; attempt++) {
      const result = await runStage(pipeline, ctx, run);
      if (result.type !== "error" || attempt === attempts || !retryIf(result.data.error))
        return toOutcome(result);
      const ms =
        typeof backoff === "function" ? backoff(attempt, result.data.error) : backoff * 2 ** (attempt - 1);
      if (ms > 0) await pause(ms, run?.signal);
    }
  }
  return named("Retry", retry, { inner: pipeline.middlewares });
}
