// For stages that run other stages, such as Branch and Retry.
import type { ExecutionResult, Run, StageFunction } from "./contracts.js";
import { cancel, fail, success, type Outcome } from "./outcome.js";
import { Chain, isChain } from "./pipeline.js";
import { Runner, start } from "./runner.js";

/** A middleware or a pipeline as a pipeline. `owner` names the caller in the error for anything else. */
export function toChain(stage: unknown, owner: string): Chain {
  if (isChain(stage)) return stage;
  if (typeof stage === "function") return new Chain().pipe(stage as StageFunction);
  throw new TypeError(`${owner} needs a middleware or a pipeline, but got ${typeof stage}.`);
}

/** Runs a chain as part of `run` without changing `context`. */
export function delegate(
  chain: Chain,
  context: unknown,
  run: Run | undefined,
): ExecutionResult | Promise<ExecutionResult> {
  const parent = run && "owned" in run ? (run as Runner) : undefined;
  return start(new Runner(context, parent ? undefined : { signal: run?.signal }, parent), chain.first);
}

/** The outcome that makes a delegated result the stage's own. A stop keeps the name of the inner stage. */
export function forward(result: ExecutionResult): Outcome {
  if (result.type === "success") return success(result.data);
  const outcome =
    result.type === "error" ? fail(result.data.error) : cancel(result.data.reason.code, result.data.reason);
  return Object.defineProperty(outcome, "result", { value: result });
}
