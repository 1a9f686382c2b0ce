import type { ExecutionResult, Run } from "../../core/contracts.js";
import type { FieldsOf, Merge, NoFields, ReasonOf, Stage } from "../../core/inference.js";
import { provide, toOutcome, type Cancelled, type Outcome, type Provided } from "../../core/outcome.js";
import { runStage } from "../../core/pipeline.js";
import { assert, isRecord } from "../../shared/options.js";
import { named, toPipeline, type BuiltInStage } from "../stage.js";

/** What several stages provide together; the later one wins a field that two provide. */
type AllFields<Outs, Found = NoFields> = Outs extends readonly [infer First, ...infer Rest]
  ? AllFields<Rest, Merge<Found, FieldsOf<First>>>
  : Found;
type Together<Outs extends readonly unknown[]> =
  Provided<AllFields<Outs>> | Cancelled<ReasonOf<Outs[number]>>;
type OutsOf<Stages> = {
  [Index in keyof Stages]: Stages[Index] extends Stage<never, infer Out> ? Out : never;
};
type AllNeeds<Stages> = Stages extends readonly [Stage<infer Needs>, ...infer Rest]
  ? Needs & AllNeeds<Rest>
  : unknown;

function combine(ctx: unknown, results: readonly ExecutionResult[]): Outcome {
  // An error comes before a cancellation, so that it is never hidden by one.
  const stop =
    results.find(({ type }) => type === "error") ?? results.find(({ type }) => type === "cancelled");
  if (stop) return toOutcome(stop);
  const before = Object(ctx) as Record<PropertyKey, unknown>;
  const changes = results.flatMap(({ data }: { data: unknown }) => {
    if (data === ctx) return [];
    assert(isRecord(data), "Parallel", "each stage must end in provide(), proceed(), cancel() or fail()");
    const after: Record<PropertyKey, unknown> = data;
    return Reflect.ownKeys(after)
      .filter((key) => !Object.hasOwn(before, key) || !Object.is(before[key], after[key]))
      .map((key) => [key, after[key]]);
  });
  return provide(Object.fromEntries(changes));
}

/**
 * Runs middlewares or pipelines side by side on the same context, waits for all, and merges what they provide.
 *
 * @example Parallel(LoadUser(), LoadGuild())
 */
export function Parallel<Ctx, Outs extends readonly unknown[]>(
  ...stages: { [Index in keyof Outs]: Stage<NoInfer<Ctx>, Outs[Index]> }
): BuiltInStage<Ctx, Together<Outs>>;
export function Parallel<Stages extends readonly Stage<never>[]>(
  ...stages: Stages
): BuiltInStage<AllNeeds<Stages>, Together<OutsOf<Stages>>>;
export function Parallel(...stages: unknown[]): BuiltInStage<unknown, unknown> {
  const lanes = stages.map((stage) => toPipeline(stage, "Parallel()"));
  const parallel = async (ctx: unknown, run?: Run): Promise<Outcome> =>
    combine(ctx, await Promise.all(lanes.map((lane) => runStage(lane, ctx, run))));
  return named("Parallel", parallel, { inner: lanes.flatMap(({ middlewares }) => middlewares) });
}
