// What a stage can learn about the run that it is part of.
import type { ExecuteOptions, ExecutionResult, Run, StageFunction } from "./contracts.js";
import { RunScope, scopeOf, type StepOutline } from "./scope.js";
import { infoOf } from "./stage-info.js";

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

/** Has `execute` wait for `finish` once the whole run has its result. What `finish` throws is logged. */
export function afterRun(run: Run | undefined, finish: (result: ExecutionResult) => unknown): void {
  (scopeOf(run).root.afterRun ??= []).push(finish);
}

type Test = (stage: StageFunction, role: StepOutline["role"]) => boolean;

function findIn(steps: readonly StepOutline[], from: number, test: Test): StageFunction | undefined {
  for (let index = from; index < steps.length; index++) {
    const { role, middleware, inner } = steps[index]!;
    const found = role !== "nest" && test(middleware, role) ? middleware : findIn(inner, 0, test);
    if (found) return found;
  }
  return undefined;
}

/** The first stage that passes `test` among those that come after the one in progress. */
export function findLater(run: Run | undefined, test: Test): StageFunction | undefined {
  for (let scope: RunScope | undefined = scopeOf(run); scope; scope = scope.parent) {
    const found = scope.position && findIn(scope.position.steps, scope.position.index + 1, test);
    if (found) return found;
  }
  return undefined;
}

function flatten(stage: StageFunction): StageFunction[] {
  return [stage, ...(infoOf(stage).inner ?? []).flatMap(flatten)];
}

function stagesIn(steps: readonly StepOutline[]): StageFunction[] {
  return steps.flatMap(({ role, middleware, inner }) => [
    ...(role === "nest" ? [] : flatten(middleware)),
    ...stagesIn(inner),
  ]);
}

/** All stages of the pipeline that is running, in order, with those that a `Branch` or the like holds. */
export function stagesOf(run: Run | undefined): StageFunction[] {
  return stagesIn(scopeOf(run).root.position?.steps ?? []);
}

/** Where a run is. */
interface Place {
  readonly context: unknown;
  readonly run: Run;
  /** The stage in progress, and then the wraps around it. */
  readonly stages: readonly StageFunction[];
}

/** The innermost stage that is in progress at or inside `run`, for a function that a wrap has handed to it. */
export function innermost(run: Run | undefined): Place {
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
