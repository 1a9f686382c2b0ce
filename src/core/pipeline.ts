import type { ErrorListener, ExecuteOptions, ExecutionResult, Run, StageFunction } from "./contracts.js";
import type { After, ReasonOf, Stage, Trail, TrailAfter } from "./inference.js";
import { logError, notify } from "./notify.js";
import type { Pipeline } from "./pipeline-type.js";
import { Runner, type Step } from "./runner.js";
import { toSteps, type Entry } from "./steps.js";

/** The untyped object behind `Pipeline`. Each one links to the one it extends, so adding a stage copies nothing. */
export class Chain {
  #before: Chain | undefined;
  #entry: (Entry & { nested?: Chain }) | undefined;
  #steps: readonly Step[] | undefined;

  get entries(): (Entry & { nested?: Chain })[] {
    const entries = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the start of a walk
    for (let chain: Chain = this; chain.#entry; chain = chain.#before!) entries.push(chain.#entry);
    return entries.reverse();
  }

  get steps(): readonly Step[] {
    return (this.#steps ??= toSteps(this.entries));
  }

  get middlewares(): readonly StageFunction[] {
    return Object.freeze(this.entries.flatMap((entry) => entry.nested?.middlewares ?? entry.middleware));
  }

  pipe(stage: unknown): Chain {
    return isChain(stage) ? this.add("nest", stage.execute, stage) : this.add("pipe", stage);
  }

  wrap(wrap: unknown): Chain {
    return this.add("wrap", wrap);
  }

  recover(handler: unknown): Chain {
    return this.add("recover", handler);
  }

  // Arrow functions, so that they can be handed to an event emitter as they are.
  execute = (input: unknown, options?: ExecuteOptions): Promise<ExecutionResult> =>
    Promise.resolve(new Runner(this.steps, input, options).start());

  fire = (input: unknown, options?: ExecuteOptions & { onError?: ErrorListener }): this => {
    void this.execute(input, options).then(({ type, data }) => {
      if (type === "error") notify(options?.onError ?? logError, data.error, data.context);
    });
    return this;
  };

  add(role: Entry["role"], middleware: unknown, nested?: Chain): Chain {
    if (typeof middleware !== "function") {
      throw new TypeError(
        `${role}() needs a function such as (ctx) => proceed(), but got ${typeof middleware}`,
      );
    }
    const chain = new Chain();
    chain.#before = this;
    chain.#entry = { role, middleware: middleware as StageFunction, nested, steps: nested?.steps };
    return chain;
  }
}

/** By shape, so that a pipeline built with another installed copy of pipecmd is recognised. */
export function isChain(value: unknown): value is Chain {
  return Array.isArray((value as Partial<Chain> | undefined)?.steps);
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
  return first.length ? new Chain().pipe(first[0]) : new Chain();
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
