import { isChain } from "../../core/chain.js";
import type {
  ErrorListener,
  Executable,
  ExecuteOptions,
  ExecutionResult,
  Wait,
} from "../../core/contracts.js";
import { logError, notify } from "../../core/notify.js";
import { toError } from "../../core/outcome.js";
import { assert, assertFunction } from "../../shared/options.js";
import { toLayout } from "../layout/layout.js";
import { explainSilence, isDebugging, isPartOfDialog, missingStageWarner, watchReplies } from "./silence.js";

/** Whether a `Replier` has dealt with an error result, so that nothing else need report it. */
export const isHandled = (result: ExecutionResult): boolean => "isHandled" in result;

/** The field is not enumerable, so that a result still prints and compares as `{ type, data }`. */
export function markHandled(result: ExecutionResult): void {
  Object.defineProperty(result, "isHandled", { value: true });
}

/** The part of an adapter that every platform shares: running, reporting, and waiting for the runs in flight. */
export interface Dispatcher<Ctx> {
  /** Runs the pipeline. An error result that no `Replier` dealt with goes to `onError`. Never rejects. */
  dispatch(ctx: Ctx, options?: ExecuteOptions): Promise<ExecutionResult>;
  /** Makes `drain` wait for other work too. Its rejection goes to `onError`. */
  track(work: PromiseLike<unknown>, context?: unknown): void;
  /** Passes an error to `onError`, which may itself fail without harm. */
  report(error: unknown, context?: unknown): void;
  /** With `endQuestions`, as for closing, the runs that wait for a person's answer are cancelled first. */
  drain(options: { endQuestions?: boolean | undefined } | undefined): Promise<void>;
  /** Resolves when no run or tracked work is left, but for runs that wait for an answer. It can be a listener as it is. */
  drain(): Promise<void>;
}

const logSilence = (why: string): void => console.error(`pipecmd: no reply. ${why}`);

/**
 * Makes the core of an adapter. `onError` is `console.error` by default. `onSilence` is told why a run sent no
 * reply; by default that is logged if the environment variable `PIPECMD_DEBUG` is set.
 */
export function createDispatcher<Ctx>(
  pipeline: Executable<Ctx>,
  options: {
    onError?: ErrorListener | undefined;
    onSilence?: ((why: string) => unknown) | undefined;
    /** @internal Gets the result of each run, and its context, at no cost of a promise. It must not throw. */
    onResult?: (result: ExecutionResult, ctx: Ctx) => void;
  } = {},
): Dispatcher<Ctx> {
  assert(typeof pipeline?.execute === "function", "An adapter", "give it a pipeline from createPipeline()");
  const { onResult, onError = logError, onSilence = isDebugging() ? logSilence : undefined } = options;
  assertFunction(onError, "An adapter", "onError");
  if (onSilence !== undefined) assertFunction(onSilence, "An adapter", "onSilence");
  const layout = toLayout(isChain(pipeline) ? pipeline.middlewares : []);
  const warnOfMissingStage = missingStageWarner(pipeline, layout);
  let inFlight = 0;
  const drains: (() => void)[] = [];

  const report = (error: unknown, context?: unknown): void => notify(onError, toError(error), context);
  function ended(): void {
    if (--inFlight === 0 && drains.length) for (const resume of drains.splice(0)) resume();
  }

  const waits = new Set<Wait>();
  /** The drains in progress that end questions. */
  let closing = 0;

  /** A run that waits for a person is not in flight until it goes on. */
  function onWait(wait: Wait): void {
    if (closing) return wait.giveUp();
    waits.add(wait);
    wait.onEnd(() => {
      waits.delete(wait);
      inFlight++;
    });
    ended();
  }

  const ownOptions: ExecuteOptions = { onWait };
  function withOwnOptions(given: ExecuteOptions | undefined): ExecuteOptions {
    if (!given) return ownOptions;
    const { signal, lazySignal, onStage } = given;
    const both = given.onWait ? (wait: Wait) => (onWait(wait), given.onWait?.(wait)) : onWait;
    // Every line of chat comes here, and a spread that further fields follow is several times slower.
    return Object.assign({ signal, lazySignal, onStage, onWait }, given, { onWait: both });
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
      let replied = false;
      const watched = onSilence && watchReplies(ctx, () => (replied = true));
      const running = pipeline.execute(watched ?? ctx, withOwnOptions(executeOptions)).then((result) => {
        warnOfMissingStage?.(result);
        onResult?.(result, ctx);
        if (watched && !replied && !isPartOfDialog(result)) notify(onSilence, explainSilence(result, layout));
        if (result.type === "error" && !isHandled(result)) report(result.data.error, result.data.context);
        return result;
      });
      track(running, ctx);
      return running;
    },
    async drain(options?: { endQuestions?: boolean | undefined }) {
      const endQuestions = options?.endQuestions;
      if (endQuestions) {
        closing++;
        for (const wait of waits) wait.giveUp();
      }
      while (inFlight) await new Promise<void>((resume) => drains.push(resume));
      if (endQuestions) closing--;
    },
  };
}
