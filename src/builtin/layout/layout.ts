// All that the built-in stages know about the shape of their pipeline. The rest they learn from the context and the run.
import type { Run, StageFunction } from "../../core/contracts.js";
import { askOfLaterStages, askOfPipeline } from "../../core/shape.js";
import { infoOf } from "../../core/stage-info.js";
import { includes, isCustom, isNamed, PREFIXES, RESOLVERS, withHeld } from "./kinds.js";

/** The `settings` of a `Branch`. */
export interface BranchSettings {
  readonly test: (ctx: unknown) => unknown;
  readonly lanes: readonly [then: readonly StageFunction[], otherwise: readonly StageFunction[]];
}

/** A built-in stage that helps to find the command of a line, or a `Branch` that holds such stages. */
export type Matcher =
  | { readonly kind: "prefix" | "split" | "resolver"; readonly stage: StageFunction }
  | {
      readonly kind: "branch";
      readonly test: BranchSettings["test"];
      readonly lanes: readonly [then: readonly Matcher[], otherwise: readonly Matcher[]];
      /** Whether a stage of the user's comes between `Conversation` and it, and may change what its test reads. */
      readonly followsOwnStage: boolean;
    };

/** What a pipeline consists of. */
export interface Layout {
  /** Whether it has a built-in stage with one of these names. */
  has(...names: string[]): boolean;
  /** The `settings` of its built-in stages with these names, in order. */
  settingsOf(...names: string[]): unknown[];
  readonly matchers: readonly Matcher[];
  /** Whether a stage of the user's stands between the prefix and the resolver, and so may know more command names. */
  readonly mayRename: boolean;
  /** The `Serialize` wraps that have a stage of the user's between them and the `Conversation` inside them. */
  readonly distantQueues: readonly StageFunction[];
  /** Whether `Replier`, or a wrap of the user's, may send what the run comes to. */
  readonly mayReply: boolean;
  /** Whether the last stage is the user's, and so may do the job of any stage that is missing. */
  readonly endsInOwnStage: boolean;
}

/** Whether a stage may provide fields of the user's. `Tap` does not, and what a `Branch` holds speaks for itself. */
const providesOwn = (stage: StageFunction): boolean => !infoOf(stage).builtIn || isNamed(stage, "Static");

function matchersIn(
  stages: readonly StageFunction[],
  followsOwnStage: (stage: StageFunction) => boolean,
): Matcher[] {
  return stages.flatMap((stage): Matcher[] => {
    if (isNamed(stage, ...PREFIXES)) return [{ kind: "prefix", stage }];
    if (isNamed(stage, "SplitString")) return [{ kind: "split", stage }];
    if (isNamed(stage, ...RESOLVERS)) return [{ kind: "resolver", stage }];
    const { inner = [], settings } = infoOf(stage);
    const held = matchersIn(inner, followsOwnStage);
    if (!held.length || !isNamed(stage, "Branch")) return held;
    const { test, lanes } = settings as BranchSettings;
    const [then, otherwise] = lanes.map((lane) => matchersIn(lane, followsOwnStage));
    return [{ kind: "branch", test, lanes: [then!, otherwise!], followsOwnStage: followsOwnStage(stage) }];
  });
}

export function toLayout(stages: readonly StageFunction[]): Layout {
  const all = withHeld(stages);
  const indexesOf = (...names: string[]): number[] =>
    all.flatMap((stage, index) => (isNamed(stage, ...names) ? index : []));
  const [conversation = -1] = indexesOf("Conversation");
  const [prefix = all.length] = indexesOf(...PREFIXES);
  const lastResolver = indexesOf(...RESOLVERS).pop() ?? 0;
  const queues = indexesOf("Serialize").filter((index) => index < conversation);
  return {
    has: (...names) => all.some((stage) => isNamed(stage, ...names)),
    settingsOf: (...names) => indexesOf(...names).map((index) => infoOf(all[index]!).settings),
    matchers: matchersIn(stages, (stage) =>
      all.slice(conversation + 1, all.indexOf(stage)).some(providesOwn),
    ),
    mayRename: all.slice(prefix, lastResolver).some(providesOwn),
    distantQueues: queues
      .filter((index) => all.slice(index, conversation).some(isCustom))
      .map((index) => all[index]!),
    mayReply: includes(stages, "Replier") || stages.some((stage) => isCustom(stage) && stage.length > 1),
    endsInOwnStage: stages.slice(-1).every(isCustom),
  };
}

/** The layout of the pipeline that is running. */
export const layoutOf: (run: Run | undefined) => Layout = /* @__PURE__ */ askOfPipeline(toLayout);

const isChecks = (stage: StageFunction): boolean => includes([stage], "Checks");

/** Whether `Checks` is among the stages after the one in progress. */
export const checksFollow = /* @__PURE__ */ askOfLaterStages((stage) => isChecks(stage) || undefined);

/** Whether a stage of the user's comes after the one in progress, and before `Checks`. */
export const ownStageBeforeChecks = /* @__PURE__ */ askOfLaterStages((stage) =>
  isCustom(stage) || isChecks(stage) ? isCustom(stage) : undefined,
);

/** Whether a stage of the user's comes after the one in progress, and before `Executor`. */
export const ownStageBeforeExecutor = /* @__PURE__ */ askOfLaterStages((stage) =>
  isCustom(stage) || isNamed(stage, "Executor") ? isCustom(stage) : undefined,
);
