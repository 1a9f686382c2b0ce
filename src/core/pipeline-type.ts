import type { ErrorListener, ExecuteOptions, ExecutionResult, Run, StageFunction } from "./contracts.js";
import type { DeadEndAfter, NoNext, NotAResult, NotForPipe, NotForWrap, Open, Unless } from "./hints.js";
import type {
  After,
  Inside,
  LastOutcome,
  Nestable,
  Next,
  NoFields,
  Parts,
  PipelineOutcome,
  Plain,
  ReasonOf,
  Replacement,
  Trail,
  TrailAfter,
} from "./inference.js";

/** An immutable chain of stages that turns `In` into `Ctx`, or cancels with `Why`. */
export interface Pipeline<In, Ctx = In, Why = { code: "aborted" }, T extends Trail = Trail<In, never, false>>
  extends
    Nestable<In, PipelineOutcome<In, Ctx, Why, T>>,
    Parts<In, Ctx, Why, LastOutcome<In, Ctx, T>, T["exits"]> {
  /** The functions of the chain in order, those of nested pipelines included. */
  readonly middlewares: readonly StageFunction[];

  /** A new pipeline with one more stage. */
  pipe<Out, Mistake extends string = never>(
    this: Unless<Mistake>,
    stage:
      | ((ctx: Plain<Ctx>, run: Run & NoNext) => Out | NotAResult<Mistake>)
      | Nestable<Plain<Ctx>, Out>
      | NotForPipe<Mistake>,
  ): Pipeline<In, After<Ctx, Out>, Why | ReasonOf<Out>, TrailAfter<T, Out>> & DeadEndAfter<Awaited<Out>>;

  /** A new pipeline with the stages of `plugin` added one by one, so that its wraps run around all later stages. */
  use<Out, MoreWhy, Exits>(
    this: Open,
    plugin: Parts<Plain<Ctx>, unknown, MoreWhy, Out, Exits>,
  ): Pipeline<
    In,
    After<Ctx, Out>,
    Why | MoreWhy,
    Trail<TrailAfter<T, Out>["floor"], T["exits"] | Exits, TrailAfter<T, Out>["replaced"]>
  >;

  /** A new pipeline in which `wrap` runs around all later stages. */
  wrap<Out, Fields = NoFields, Mistake extends string = never>(
    this: Unless<Mistake>,
    wrap:
      ((ctx: Plain<Ctx>, next: Next<Fields>, run: Run) => Out | NotAResult<Mistake>) | NotForWrap<Mistake>,
  ): Pipeline<
    In,
    Inside<Ctx, Fields, Out>,
    Why | ReasonOf<Replacement<Out>>,
    Trail<Inside<Ctx, Fields, Out>, T["exits"] | After<Ctx, Replacement<Out>>, T["replaced"]>
  >;

  /** A new pipeline in which `handler` gets the errors of the stages before it, back to the nearest wrap. */
  recover<Out>(
    handler: (error: Error, ctx: Plain<T["floor"]>, run: Run) => Out,
  ): Pipeline<In, Ctx | After<T["floor"], Out>, Why | ReasonOf<Out>, TrailAfter<T, Out>>;

  /** Runs the chain. Never rejects. */
  readonly execute: (
    input: In,
    options?: ExecuteOptions,
  ) => Promise<ExecutionResult<Plain<Ctx | T["exits"]>, Why>>;

  /** Runs the chain without waiting. An error goes to `onError`, by default `console.error`. */
  readonly fire: (input: In, options?: ExecuteOptions & { onError?: ErrorListener | undefined }) => this;
}
