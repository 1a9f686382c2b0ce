import { isThenable } from "./awaitable.js";
import { copyContext } from "./context.js";
import type { ExecuteOptions, ExecutionResult, Run, StageFunction, Stop } from "./contracts.js";
import { notify } from "./notify.js";
import { cancel, fail, KIND, type Outcome } from "./outcome.js";

/** A stage as the runner sees it. Wraps, recovers and nested pipelines are adapted to one call shape. */
export interface Step {
  readonly role: "pipe" | "nest" | "wrap" | "recover";
  readonly name: string;
  readonly middleware: StageFunction;
  readonly call: (context: unknown, runner: Runner) => unknown;
  readonly next: Step | undefined;
}

/** Returned by a step that has itself brought the runner up to date. */
export const SETTLED: object = {};

/**
 * The state of one run, and the `run` that its stages receive. The stages inside a wrap or a nested pipeline get
 * a runner of their own. Fields are `declare`d so that the constructor alone sets them.
 */
export class Runner implements Run {
  declare context: unknown;
  /** Whether `context` is the run's own copy, which may be changed in place. */
  declare owned: boolean;
  /** The step in progress; none once the run has ended. */
  declare step: Step | undefined;
  /** The stop that the run has come to, if any; once it has ended, its result. */
  declare result: ExecutionResult | undefined;
  declare inner: Runner | undefined;
  declare readonly parent: Runner | undefined;
  declare readonly signals: AbortSignal[] | undefined;
  declare readonly onStage: NonNullable<ExecuteOptions["onStage"]>[] | undefined;
  /** When the step in progress began, if anyone listens. */
  declare since?: number;
  declare private any?: AbortSignal;

  constructor(context: unknown, options?: ExecuteOptions, parent?: Runner) {
    this.context = context;
    this.owned = false;
    this.step = this.result = this.inner = undefined;
    this.parent = parent;
    this.signals = prepend(options?.signal, parent?.signals);
    this.onStage = prepend(options?.onStage, parent?.onStage);
  }

  get signal(): AbortSignal {
    const { signals = [] } = this;
    return (this.any ??= signals.length === 1 ? signals[0]! : AbortSignal.any(signals));
  }
}

const prepend = <Item>(item: Item | undefined, list: Item[] | undefined): Item[] | undefined =>
  item ? [item, ...(list ?? [])] : list;

const isAborted = ({ signals }: Runner): boolean | undefined => signals?.some((signal) => signal.aborted);

/** Runs from `first` to the end, with no promise unless a step returns one. Never throws or rejects. */
export function start(runner: Runner, first: Step | undefined): ExecutionResult | Promise<ExecutionResult> {
  const pending = advance(runner, first);
  return pending ? finish(runner, pending) : runner.result!;
}

/** Goes on after each promise. Callbacks, because they cost less than an async function's awaits. */
function finish(runner: Runner, first: Promise<unknown>): Promise<ExecutionResult> {
  return new Promise((resolve) => {
    const failed = (error: unknown): void => resume(fail(error));
    const resume = (returned: unknown): void => {
      // After an abort, a wrap may have handed this context out in its result.
      if (isAborted(runner)) runner.owned = false;
      settle(runner, returned);
      const pending = advance(runner, runner.step!.next);
      if (pending) pending.then(resume, failed);
      else resolve(runner.result!);
    };
    first.then(resume, failed);
  });
}

/** Runs steps until the end, or until one returns a promise, which is then returned. */
function advance(runner: Runner, step: Step | undefined): Promise<unknown> | undefined {
  for (; step && runner.result?.type !== "cancelled"; step = step.next) {
    const { role, call } = step;
    // Errors go to recovers, and nothing else does. No error gets inside a wrap, which is the last of its list.
    if ((role === "recover") === !runner.result) continue;
    runner.step = step;
    if (isAborted(runner)) {
      runner.result = stopFor(runner, cancel("aborted"));
      break;
    }
    if (runner.onStage) runner.since = performance.now();
    let returned: unknown;
    try {
      returned = call(runner.context, runner);
      if (isThenable(returned)) return Promise.resolve(returned);
    } catch (error) {
      returned = fail(error);
    }
    settle(runner, returned);
  }
  runner.step = undefined;
  runner.result ??= { type: "success", data: runner.context };
  return undefined;
}

/** Applies what the step in progress returned. */
function settle(runner: Runner, returned: unknown): void {
  try {
    if (returned !== SETTLED) {
      runner.result = apply(
        runner,
        (returned == null || returned === false ? cancel() : returned) as Outcome,
      );
    }
  } catch (error) {
    runner.result = stopFor(runner, fail(error));
  }
  if (runner.onStage && runner.step!.role !== "nest") {
    const event = {
      name: runner.step!.name,
      outcome: runner.result?.type ?? "success",
      duration: performance.now() - runner.since!,
    };
    for (const listener of runner.onStage) notify(listener, event);
  }
}

function apply(runner: Runner, outcome: Outcome): ExecutionResult | undefined {
  const kind = outcome[KIND];
  if (kind === "provide") Object.assign(own(runner), outcome.data);
  else if (kind === "stop") return stopFor(runner, outcome);
  else if (kind !== "proceed") {
    runner.context = kind ? outcome.data : outcome;
    runner.owned = false;
  }
  return undefined;
}

/** The context, copied first if it is not yet the run's own. */
export function own(runner: Runner): object {
  if (!runner.owned) {
    runner.context = copyContext(runner.context);
    runner.owned = true;
  }
  return runner.context as object;
}

/** The result of stopping at a step. */
export function toStop({ middleware, name }: Step, { context }: Runner, { type, data }: Outcome): Stop {
  return type === "error"
    ? { type, data: { middleware, stage: name, error: data, context } }
    : ({ type, data: { middleware, stage: name, reason: data, context } } as Stop);
}

/** `result` is set by stages that run other stages, so that the result names the inner one. */
function stopFor(runner: Runner, outcome: Outcome & { result?: Stop }): ExecutionResult {
  if (outcome.type === "error") {
    const error = outcome.data;
    // An error that a wrap or a recover passes on still belongs to the stage that raised it.
    if ((runner.result?.data as { error?: Error } | undefined)?.error === error) return runner.result!;
    // A stage that gave up because of the signal did as it was asked.
    if (
      isAborted(runner) &&
      (error.name === "AbortError" || [error, error.cause].includes(runner.signal.reason))
    ) {
      outcome = cancel("aborted");
    }
  }
  return outcome.result ?? toStop(runner.step!, runner, outcome);
}
