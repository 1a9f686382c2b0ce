// For stages that run other stages, such as Branch and Retry.
import type { ExecutionResult, Run } from "./contracts.js";
import { cancel, fail, success, type Outcome } from "./outcome.js";
import { Chain, isChain } from "./pipeline.js";
import { Runner, type Step } from "./runner.js";

/** The steps of a middleware or a pipeline. `owner` names the caller in the error for anything else. */
export function stepsOf(stage: unknown, owner: string): readonly Step[] {
  if (isChain(stage)) return stage.steps;
  if (typeof stage === "function") return new Chain().pipe(stage).steps;
  throw new TypeError(`${owner} needs a middleware or a pipeline, but got ${typeof stage}.`);
}

/** Runs `steps` as part of `run` without changing `context`. */
export function delegate(
  steps: readonly Step[],
  context: unknown,
  run: Run | undefined,
): ExecutionResult | Promise<ExecutionResult> {
  const runner =
    run && "steps" in run
      ? new Runner(steps, context, undefined, run as Runner)
      : new Runner(steps, context, { signal: run?.signal });
  return runner.start();
}

/** The outcome that makes a delegated result the stage's own. A stop keeps the name of the inner stage. */
export function forward(result: ExecutionResult): Outcome {
  if (result.type === "success") return success(result.data);
  const outcome =
    result.type === "error" ? fail(result.data.error) : cancel(result.data.reason.code, result.data.reason);
  return Object.defineProperty(outcome, "origin", { value: result });
}
