import { andThen } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import type { ForPipe } from "../../core/hints.js";
import type { Stage } from "../../core/inference.js";
import { fail, toOutcome, type Failed, type Outcome, type Provided } from "../../core/outcome.js";
import { runStage } from "../../core/pipeline.js";
import { assertNoArguments } from "../../shared/options.js";
import { assertStillParsed, callCommand, failIfUnparsed, type CallContext } from "../commands/call.js";
import { toCommand } from "../commands/prepared.js";
import { failedChecks, toVerdict } from "../guards/checks.js";
import { cameTooLate, MissedFields } from "../guards/late-fields.js";
import { guardsOf, type GuardRecord } from "../guards/ledger.js";
import type { Command, CommandDefinition } from "../model/command.js";
import { named, toPipeline } from "../stage.js";

type Out = Provided<{ output: unknown }> | Failed;

/** Needs whatever the commands need, which is read from `targetCommand`. Their reasons come with the resolver. */
type ExecutorStage = ForPipe &
  (<Ctx>(ctx: { targetCommand: CommandDefinition<Ctx> } & NoInfer<Ctx>, run?: Run) => Out | Promise<Out>);

type Step = (guards: GuardRecord, ctx: CallContext, run: Run) => Outcome | Promise<Outcome>;

/** Goes on with `next`, unless the checks passed without a field that has come since, and refuse with it. */
function afterLateFields(
  guards: GuardRecord,
  ctx: CallContext,
  run: Run,
  next: Step,
): Outcome | Promise<Outcome> {
  const { command, missedByArguments, missedByChecks } = guards;
  cameTooLate(command, "argument", missedByArguments, ctx);
  if (!cameTooLate(command, "check", missedByChecks, ctx)) return next(guards, ctx, run);
  const missed = new MissedFields();
  return andThen(failedChecks(command, "checks", ctx, missed), (failures) => {
    if (failures.length) return toVerdict(failures);
    // Only now, so that a retry after a check has thrown asks again. The command's `use` may bring yet more fields.
    guards.missedByChecks = missed;
    return next(guards, ctx, run);
  });
}

const call: Step = ({ command }, ctx, run) => callCommand(command, ctx, run);

const pipelines = /* @__PURE__ */ new WeakMap<Command, Stage<unknown>>();

/** A command's `use` with the call as its last stage, so that a wrap in it surrounds `run`. It is built once. */
function pipelineOf(command: Command, use: NonNullable<Command["use"]>): Stage<unknown> {
  let pipeline = pipelines.get(command);
  if (pipeline) return pipeline;
  const last = (ctx: CallContext, run: Run): unknown => {
    assertStillParsed(command, ctx);
    return afterLateFields(guardsOf(run, command), ctx, run, call);
  };
  pipelines.set(command, (pipeline = toPipeline(use.pipe(named("Executor", last)), "Executor")));
  return pipeline;
}

/** A use of a cooldown, or a yes, covers the retries of a call, but not a second call after one that succeeded. */
function noteEnd(guards: GuardRecord, outcome: Outcome): Outcome {
  if (outcome.type !== "success") return outcome;
  guards.successes++;
  guards.passed.confirm = false;
  guards.passed.cooldown = false;
  return outcome;
}

function useAndCall(guards: GuardRecord, ctx: CallContext, run: Run): Outcome | Promise<Outcome> {
  const { command } = guards;
  if (!command.use) return andThen(callCommand(command, ctx, run), (outcome) => noteEnd(guards, outcome));
  const ran = runStage(pipelineOf(command, command.use), ctx, run);
  return andThen(ran, (result) => noteEnd(guards, toOutcome(result)));
}

function execute(ctx: CallContext & { targetCommand: unknown }, given?: Run): Outcome | Promise<Outcome> {
  const run = given ?? { signal: new AbortController().signal };
  const command = toCommand(ctx.targetCommand, "Executor");
  if (!command.runnable)
    return fail(new Error(`Command "${command.fullName}" is a group, with nothing to run.`));
  const guards = guardsOf(run, command);
  const misplaced = failIfUnparsed(command, ctx, "Executor()") ?? guards.failIfDue(run, "Executor()");
  return misplaced ?? afterLateFields(guards, ctx, run, useAndCall);
}

/**
 * Runs the command's `use` and `run`, and provides what it returned as `output`. It refuses, with an error, a
 * command whose guards no stage enforced or whose arguments nothing parsed.
 *
 * @example pipeline.pipe(Checks()).pipe(Executor())
 */
export function Executor(...none: []): ExecutorStage {
  assertNoArguments(none, "Executor");
  return named("Executor", execute.bind(undefined) as ExecutorStage);
}
