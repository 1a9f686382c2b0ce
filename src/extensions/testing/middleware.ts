import {
  createPipeline,
  proceed,
  type ExecuteOptions,
  type ExecutionResult,
  type Next,
  type Pipeline,
  type Run,
  type Stage,
} from "../../index.js";

/** The result of a pipeline that has `Ctx` and then one stage that returns `Out`. */
type ResultAfter<Ctx, Out> = ReturnType<ReturnType<typeof createPipeline<Ctx, Out>>["execute"]>;

/** Runs one middleware, or a pipeline, on a context. The success data is the whole merged context. */
export function runMiddleware<Ctx, Out>(
  middleware: Stage<NoInfer<Ctx>, Out>,
  ctx: Ctx,
  options?: ExecuteOptions,
): ResultAfter<Ctx, Out> {
  return createPipeline(middleware).execute(ctx, options);
}

/** Runs one wrap on a context. `later` stands in for the stages inside it, and by default just goes on. */
export function runWrap<Ctx, Fields>(
  wrap: (ctx: NoInfer<Ctx>, next: Next<Fields>, run: Run) => unknown,
  ctx: Ctx,
  later: Stage<NoInfer<Ctx & Fields>> = proceed,
  options?: ExecuteOptions,
): Promise<ExecutionResult> {
  // The parameters have been checked against each other; the chain cannot be inferred for a generic context.
  const wrapped = createPipeline<unknown>().wrap(wrap as never) as unknown as Pipeline<unknown>;
  return wrapped.pipe(later as Stage<unknown>).execute(ctx, options);
}
