import type { ErrorListener, ExecuteOptions, ExecutionResult, Run, StageFunction } from "./contracts.js";
import type { After, ReasonOf, Stage, Trail, TrailAfter } from "./inference.js";
import { logError, notify } from "./notify.js";
import type { Pipeline } from "./pipeline-type.js";
import { Runner, start, type Step } from "./runner.js";
import { callWrap, EAGER, type AnyWrap } from "./wrap.js";

/** The untyped object behind `Pipeline`. Each one links to the one it extends, so adding a stage copies nothing. */
export class Chain {
  declare readonly parent: Chain | undefined;
  declare readonly role: Step["role"] | undefined;
  declare readonly stage: StageFunction | Chain | undefined;
  #first: Step | undefined;

  constructor(parent?: Chain, role?: Step["role"], stage?: StageFunction | Chain) {
    if (parent && role !== "nest" && typeof stage !== "function") {
      throw new TypeError(`${role}() needs a function`);
    }
    this.parent = parent;
    this.role = role;
    this.stage = stage;
  }

  /** The head of the list of steps, which is built when it is first needed. */
  get first(): Step | undefined {
    return (this.#first ??= linksOf(this).reduce(toStep, undefined));
  }

  get middlewares(): readonly StageFunction[] {
    return linksOf(this)
      .reverse()
      .flatMap(({ stage }) => (stage as Chain).middlewares ?? stage);
  }

  pipe(stage: StageFunction | Chain): Chain {
    return new Chain(this, isChain(stage) ? "nest" : "pipe", stage);
  }

  wrap(wrap: StageFunction): Chain {
    return new Chain(this, "wrap", wrap);
  }

  recover(handler: StageFunction): Chain {
    return new Chain(this, "recover", handler);
  }

  // Arrow functions, so that they can be handed to an event emitter as they are.
  execute = (input: unknown, options?: ExecuteOptions): Promise<ExecutionResult> => {
    const result = start(new Runner(input, options), this.first);
    // Once this has shown that a result has no `then`, Promise.resolve is spared its slow search for one.
    return (result as Partial<Promise<unknown>>).then
      ? (result as Promise<ExecutionResult>)
      : Promise.resolve(result);
  };

  fire = (input: unknown, options?: ExecuteOptions & { onError?: ErrorListener }): this => {
    void this.execute(input, options).then(({ type, data }) => {
      if (type === "error") notify(options?.onError ?? logError, data.error, data.context);
    });
    return this;
  };
}

/** The links of a chain that hold a stage, the last one first. */
export function linksOf(chain: Chain): Chain[] {
  const links = [];
  for (; chain.parent; chain = chain.parent) links.push(chain);
  return links;
}

/** A nested pipeline runs as a wrap that does nothing, around that pipeline's own steps. */
const passThrough: AnyWrap = (_, next) => next(undefined, EAGER);

/** Puts a stage before the steps from `next` on. A wrap takes those inside it, so it is the last of its list. */
function toStep(next: Step | undefined, { role, stage }: Chain, index: number, links: Chain[]): Step {
  // The one place where stages, already checked by Pipeline's types, are called with an unknown context.
  const fn = stage as ((...args: unknown[]) => unknown) & {
    displayName?: string;
    around?: (first?: Step) => Step["call"];
  };
  const calls: Record<Step["role"], Step["call"]> = {
    pipe: fn,
    nest: (_, runner) => callWrap(passThrough, (stage as Chain).first, runner),
    // `around` is a shortcut that a built-in wrap may bring.
    wrap: fn.around?.(next) ?? ((_, runner) => callWrap(fn, next, runner)),
    recover: (context, runner) => fn((runner.result!.data as { error: Error }).error, context, runner),
  };
  return {
    role: role!,
    name: fn.displayName || fn.name || `stage ${links.length - index}`,
    middleware: fn,
    call: calls[role!],
    next: role === "wrap" ? undefined : next,
  };
}

/** By shape, so that a pipeline built with another installed copy of pipecmd is recognised. */
export function isChain(value: unknown): value is Chain {
  return typeof (value as Partial<Chain> | undefined)?.fire === "function";
}

/**
 * Starts a pipeline, empty or with its first stage.
 *
 * @example createPipeline((n: number) => n * 2).pipe(String)
 */
export function createPipeline<In = void>(): Pipeline<In>;
export function createPipeline<In, Out>(
  first: Stage<In, Out>,
): Pipeline<
  In,
  After<In, Out>,
  { code: "aborted" } | ReasonOf<Out>,
  TrailAfter<Trail<In, never, false>, Out>
>;
export function createPipeline(...first: unknown[]): unknown {
  return first.length ? new Chain().pipe(first[0] as Chain) : new Chain();
}

/** Gives a middleware or a wrap the name by which results, logs and `onStage` know it. */
export function createMiddleware<Needs, Out>(
  fn: (ctx: Needs, run: Run) => Out,
  displayName: string,
): ((ctx: Needs, run: Run) => Out) & { readonly displayName: string };
export function createMiddleware<Fn extends StageFunction>(
  fn: Fn,
  displayName: string,
): Fn & { readonly displayName: string };
export function createMiddleware(fn: StageFunction, displayName: string): StageFunction {
  if (typeof fn !== "function" || typeof displayName !== "string" || !displayName) {
    throw new TypeError('createMiddleware() needs a function and a name: createMiddleware(fn, "LoadUser")');
  }
  // A new function, so that one function can be given several names.
  return Object.assign(fn.bind(undefined), fn, { displayName });
}
