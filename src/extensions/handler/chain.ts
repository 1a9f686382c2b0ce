// Joins the stages and the middlewares into a pipeline of the engine.
import { createMiddleware, createPipeline, markEnforced, proceed, unenforcedGuards } from "../../index.js";
import type { Executable, ExecutionResult, Next, Run } from "../../index.js";
import type { HandlerMiddleware, HandlerResult } from "./contracts.js";
import { assertKnownIds, assertPlacement, order, type Order, type Placement } from "./order.js";
import type { State } from "./stages.js";

/** A middleware that has its id. */
export type Placed = Placement & Pick<HandlerMiddleware, "run">;

/** Checks what `use` was given. As in string-commands, an empty or null field counts as left out. */
export function toPlaced(middleware: unknown, others: readonly Placed[]): Placed {
  const given = (typeof middleware === "function" ? { run: middleware } : middleware) as HandlerMiddleware;
  if (typeof given?.run !== "function") {
    throw new TypeError('use() needs { id: "name", before: "run", run(execution, next) {} }, or a function.');
  }
  const placed = {
    id: given.id || `mw-${others.length}`,
    before: given.before || undefined,
    after: given.after || undefined,
    requires: given.requires || undefined,
    run: given.run.bind(given),
  };
  assertPlacement(placed, others);
  return placed;
}

/** Runs a pipeline, and tells the listeners how it ended. */
export type Launch = (pipeline: Executable<State>, state: State) => Promise<HandlerResult>;

/** A pipeline while it is put together in an order that only the run time knows. */
interface Untyped extends Executable<State> {
  pipe(stage: unknown): Untyped;
  wrap(wrap: unknown): Untyped;
}

const startWith = (stage: unknown): Untyped => (createPipeline<State>() as Untyped).pipe(stage);

/** The result as a user of the handler sees it. A stop keeps the engine's fields, which `describeResult` reads. */
export function present(result: ExecutionResult, { execution }: State): HandlerResult {
  if (result.type === "success") return { type: "success", data: execution };
  const context = { ...(result.data.context as object), ...execution };
  return { ...result, data: { ...result.data, context } } as HandlerResult;
}

function toWrap(middleware: Placed, resume: (state: State, run: Run) => Promise<HandlerResult>): unknown {
  return createMiddleware(async (state: State, next: Next, run: Run) => {
    let returned = false;
    let going: Promise<HandlerResult> | undefined;
    const goOn = (): Promise<HandlerResult> => {
      if (returned) return (going ??= resume(state, run));
      return (going = next().then((result) => present(result, state)));
    };
    await middleware.run(state.execution, goOn);
    returned = true;
  }, middleware.id);
}

export function buildChain(
  stages: Readonly<Record<string, unknown>>,
  middlewares: readonly Placed[],
  kind: Order,
  launch: Launch,
): Executable<State> {
  const extend = (first: Untyped, ids: readonly string[]): Untyped =>
    ids.reduce((pipeline, id, index) => {
      const middleware = middlewares.find((each) => each.id === id);
      if (!middleware) return pipeline.pipe(stages[id]);
      // string-commands lets a callback call `next` after its middleware has returned. The engine's run has ended
      // by then, so the rest is a run of its own, which takes over the checks that the first one passed.
      const resume = (state: State, ended: Run): Promise<HandlerResult> => {
        const target = state.translation?.target;
        const carryOver = (_: State, run: Run): unknown => {
          if (target && !unenforcedGuards(ended, target).length) {
            markEnforced(run, target, ["checks"]);
          }
          return proceed();
        };
        return launch(extend(startWith(carryOver), ids.slice(index + 1)), state);
      };
      return pipeline.wrap(toWrap(middleware, resume));
    }, first);

  const first = startWith(stages.prefix);
  try {
    assertKnownIds(middlewares);
  } catch (error) {
    return first.pipe(createMiddleware(() => Promise.reject(error), "use"));
  }
  return extend(first, order(middlewares, kind));
}
