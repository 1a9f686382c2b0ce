import type { ExecuteOptions, LazySignal, Run } from "./contracts.js";

type StageListener = NonNullable<ExecuteOptions["onStage"]>;

/** The brand of a scope. It is registered, so two installed copies of pipecmd can share a run. */
const SCOPE: unique symbol = Symbol.for("pipecmd.scope");

const NONE: readonly never[] = [];

/**
 * The `run` that stages receive. The stages inside a wrap, a nested pipeline or `runStage` get a scope of their
 * own, which adds its signal and its listener to those of the scopes around it.
 */
export class RunScope implements Run {
  readonly signals: readonly (AbortSignal | LazySignal)[];
  readonly listeners: readonly StageListener[];
  /** What `createRunState` keeps; one object for all the scopes of a run. */
  readonly state: Record<symbol, unknown>;
  #signal: AbortSignal | undefined;

  constructor(
    options: ExecuteOptions | undefined,
    readonly parent?: RunScope,
  ) {
    this.signals = parent?.signals ?? NONE;
    this.listeners = parent?.listeners ?? NONE;
    this.state = parent?.state ?? {};
    if (options?.signal) this.signals = [options.signal, ...this.signals];
    if (options?.lazySignal) this.signals = [options.lazySignal, ...this.signals];
    if (options?.onStage) this.listeners = [options.onStage, ...this.listeners];
  }

  get [SCOPE](): RunScope {
    return this;
  }

  get aborted(): boolean {
    for (const { aborted } of this.signals) if (aborted) return true;
    return false;
  }

  get signal(): AbortSignal {
    if (!this.#signal) {
      const signals = this.signals.map((each) => ("signal" in each ? each.signal : each));
      this.#signal = signals.length === 1 ? signals[0]! : AbortSignal.any(signals);
    }
    return this.#signal;
  }
}

const madeByHand = /* @__PURE__ */ new WeakMap<Run, RunScope>();

/** The scope behind a `run`. A unit test may pass a `{ signal }` of its own making, or nothing. */
export function scopeOf(run: Run | undefined): RunScope {
  if (!run) return new RunScope(undefined);
  const known = (run as Partial<RunScope>)[SCOPE] ?? madeByHand.get(run);
  if (known) return known;
  const scope = new RunScope({ signal: run.signal });
  madeByHand.set(run, scope);
  return scope;
}

/** Whether `run` is that of the wrap which was given `outer`, or of a stage inside that wrap. */
export function isWithin(run: Run | undefined, outer: Run): boolean {
  const wanted = scopeOf(outer);
  let scope: RunScope | undefined = scopeOf(run);
  while (scope && scope !== wanted) scope = scope.parent;
  return scope === wanted;
}

/**
 * Declares a value that each run has once, for stages to share outside the context, where no copy of a context can
 * carry it into another run. The function that it returns gives the value of a run.
 */
export function createRunState<Value>(name: string, create: () => Value): (run: Run | undefined) => Value {
  const key = Symbol.for(name);
  // Only this function writes under its key, so what is there is a `Value`.
  return (run) => (scopeOf(run).state[key] ??= create()) as Value;
}
