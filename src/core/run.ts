// What a stage can learn about the run that it is part of.
import type { ExecuteOptions, ExecutionResult, Run, StageFunction } from "./contracts.js";
import { scopeOf, type RunScope } from "./scope.js";

/** Whether `run` is that of the wrap which was given `outer`, or of a stage inside that wrap. */
export function isWithin(run: Run | undefined, outer: Run): boolean {
  const wanted = scopeOf(outer);
  let scope: RunScope | undefined = scopeOf(run);
  while (scope && scope !== wanted) scope = scope.parent;
  return scope === wanted;
}

/** A value that each run has for itself. */
export interface RunValue<Value> {
  /** What a stage of this run has set last, if any has. */
  get(run: Run | undefined): Value | undefined;
  set(run: Run | undefined, value: Value): void;
}

/**
 * Declares a value that the stages of a run share outside the context. No copy of a context can carry it into
 * another run, and it outlives a stage that replaces the context. Declarations with the same name share one value.
 *
 * @example const startedAt = createRunValue<number>("my-bot.startedAt"); // then startedAt.set(run, Date.now())
 */
export function createRunValue<Value>(name: string): RunValue<Value> {
  if (typeof name !== "string" || !name)
    throw new TypeError('createRunValue() needs a name, as in createRunValue("my-bot.startedAt").');
  return {
    get(run) {
      let slot = scopeOf(run).root.slots;
      while (slot && slot.name !== name) slot = slot.previous;
      // Only `set` writes under this name, so what is there is a `Value`.
      return slot?.value as Value | undefined;
    },
    set(run, value) {
      const { root } = scopeOf(run);
      root.slots = { name, value, previous: root.slots };
    },
  };
}

/** Calls `finish` once the whole run has its result. `execute` waits for its promise, and logs a rejection. */
export function afterRun(
  run: Run | undefined,
  finish: (result: ExecutionResult) => Promise<unknown> | undefined,
): void {
  (scopeOf(run).root.afterRun ??= []).push(finish);
}

/** The stage that a run has come to. */
interface CurrentStage {
  readonly context: unknown;
  readonly run: Run;
  /** The stage itself, and then the wraps around it. */
  readonly stages: readonly StageFunction[];
}

/** The innermost stage that is in progress at or inside `run`, for a function that a wrap has handed to it. */
export function innermost(run: Run | undefined): CurrentStage {
  let scope = scopeOf(run);
  while (scope.child && !scope.child.position?.result) scope = scope.child;
  const stages: StageFunction[] = [];
  for (let each: RunScope | undefined = scope; each; each = each.parent) {
    const step = each.position?.steps[each.position.index];
    if (step) stages.push(step.middleware);
  }
  return { context: scope.position?.context, run: scope, stages };
}

/** The options that `execute` was given. */
export function optionsOf(run: Run | undefined): ExecuteOptions | undefined {
  return scopeOf(run).root.options;
}

/** The input that `execute` was given. */
export function inputOf(run: Run | undefined): unknown {
  return scopeOf(run).root.input;
}
