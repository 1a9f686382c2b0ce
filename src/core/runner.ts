import { isThenable } from "./awaitable.js";
import { copyContext, mergeInto } from "./context.js";
import type { ExecuteOptions, ExecutionResult, Run, StageFunction, Stop } from "./contracts.js";
import { notify } from "./notify.js";
import { cancel, fail, KIND, toError, type Outcome, type Reason } from "./outcome.js";

/** A stage as the runner sees it. Wraps, recovers and nested pipelines are adapted to one call shape. */
export interface Step {
  readonly role: "pipe" | "nest" | "wrap" | "recover";
  readonly name: string;
  readonly middleware: StageFunction;
  readonly call: (context: unknown, runner: Runner) => unknown;
}

/** Returned by a step that has itself brought the runner up to date. */
export const SETTLED: object = { [KIND]: "settled" };

/**
 * Walks a list of steps for one run, and is the `run` that they receive. The stages inside a wrap or a nested
 * pipeline get a runner of their own. Fields are `declare`d so that the constructor alone sets them.
 */
export class Runner implements Run {
  declare readonly steps: readonly Step[];
  /** The position after the step in progress. */
  declare index: number;
  declare context: unknown;
  /** Whether `context` is the run's own copy, which may be changed in place. */
  declare owned: boolean;
  declare stop: Stop | undefined;
  declare result: ExecutionResult | undefined;
  declare readonly parent: Runner | undefined;
  declare inner: Runner | undefined;
  declare readonly signals: AbortSignal[] | undefined;
  declare readonly onStage: ExecuteOptions["onStage"];
  /** On the outermost runner: room for what a layer above must remember for one run. */
  declare memo: unknown;
  declare private startedAt?: number;
  declare private combined?: AbortSignal;

  constructor(steps: readonly Step[], context: unknown, options?: ExecuteOptions, parent?: Runner) {
    const outer = parent?.onStage;
    const own = options?.onStage;
    this.steps = steps;
    this.index = 0;
    this.context = context;
    this.owned = false;
    this.stop = this.result = this.inner = this.memo = undefined;
    this.parent = parent;
    this.signals = options?.signal ? [options.signal, ...(parent?.signals ?? [])] : parent?.signals;
    this.onStage = outer && own ? (event) => (notify(own, event), outer(event)) : (own ?? outer);
  }

  get signal(): AbortSignal {
    const { signals = [] } = this;
    return (this.combined ??= signals.length === 1 ? signals[0]! : AbortSignal.any(signals));
  }

  get aborted(): boolean {
    return this.signals !== undefined && this.signals.some((signal) => signal.aborted);
  }

  /** Runs to the end, with no promise unless a step returns one. Never throws or rejects. */
  start(): ExecutionResult | Promise<ExecutionResult> {
    const pending = this.advance();
    return pending ? this.finish(pending) : this.end();
  }

  /** A runner that carries on with this one's context; `adopt` takes its state back. */
  enter(steps: readonly Step[], options?: ExecuteOptions): Runner {
    const inner = (this.inner = new Runner(steps, this.context, options, this));
    inner.owned = this.owned;
    return inner;
  }

  adopt(inner: Runner): object {
    // An abandoned runner is still inside a step, and the innermost one has the latest context.
    while (inner.inner) inner = inner.inner;
    this.context = inner.context;
    this.owned = inner.owned && inner.result !== undefined;
    this.stop = inner.stop;
    this.inner = undefined;
    return SETTLED;
  }

  merge(fields: object): void {
    if (!this.owned) this.context = copyContext(this.context);
    this.owned = true;
    mergeInto(this.context as object, fields);
  }

  /** The result of stopping at the step in progress. */
  stopped(type: "cancelled" | "error", cause: Reason | Error): Stop {
    const { middleware, name: stage } = this.steps[this.index - 1]!;
    const { context } = this;
    return type === "error"
      ? { type, data: { middleware, stage, error: cause as Error, context } }
      : { type, data: { middleware, stage, reason: cause as Reason, context } };
  }

  /** Runs steps until the end, or until one returns a promise, which is then returned. */
  private advance(): PromiseLike<unknown> | undefined {
    const { steps } = this;
    for (let step; (step = steps[this.index]);) {
      // An error skips ahead to a recover, but not into a wrap.
      if (this.stop && (this.stop.type !== "error" || step.role === "wrap")) return;
      this.index++;
      if ((step.role === "recover") === !this.stop) continue;
      if (this.aborted) return void (this.stop = this.stopped("cancelled", { code: "aborted" }));
      if (this.onStage) this.startedAt = performance.now();
      let returned: unknown;
      try {
        const { call } = step;
        returned = call(this.context, this);
        if (isThenable(returned)) return returned;
      } catch (error) {
        returned = fail(error);
      }
      this.settle(returned);
    }
    return undefined;
  }

  private async finish(pending: PromiseLike<unknown> | undefined): Promise<ExecutionResult> {
    for (; pending; pending = this.advance()) {
      let returned: unknown;
      try {
        returned = await pending;
      } catch (error) {
        returned = fail(error);
      }
      // After an abort, a wrap may have handed this context out in its result.
      if (this.aborted) this.owned = false;
      this.settle(returned);
    }
    return this.end();
  }

  private end(): ExecutionResult {
    return (this.result = this.stop ?? { type: "success", data: this.context });
  }

  private settle(returned: unknown): void {
    try {
      if (returned !== SETTLED) this.stop = this.apply(returned);
    } catch (error) {
      this.stop = this.stopped("error", toError(error));
    }
    if (this.onStage) {
      const { name, role } = this.steps[this.index - 1]!;
      const duration = performance.now() - this.startedAt!;
      if (role !== "nest") notify(this.onStage, { name, outcome: this.stop?.type ?? "success", duration });
    }
  }

  /** Applies what a step returned, and gives the stop if it is one. */
  private apply(returned: unknown): Stop | undefined {
    const outcome = (returned == null || returned === false ? cancel() : returned) as Outcome & {
      /** Set by stages that run other stages, so that the result names the inner one. */
      origin?: Stop;
    };
    switch (outcome[KIND]) {
      case "provide":
        this.merge(outcome.data as object);
        return undefined;
      case "proceed":
        return undefined;
      case "cancel":
        return outcome.origin ?? this.stopped("cancelled", outcome.data as Reason);
      case "fail":
        return outcome.origin ?? this.failed(outcome.data as Error);
      default:
        this.context = outcome[KIND] ? outcome.data : returned;
        this.owned = false;
        return undefined;
    }
  }

  private failed(error: Error): Stop {
    // An error that a wrap or a recover passes on still belongs to the stage that raised it.
    if (this.stop?.type === "error" && this.stop.data.error === error) return this.stop;
    // A stage that gave up because of the signal did as it was asked.
    return this.aborted && (error.name === "AbortError" || [error, error.cause].includes(this.signal.reason))
      ? this.stopped("cancelled", { code: "aborted" })
      : this.stopped("error", error);
  }
}
