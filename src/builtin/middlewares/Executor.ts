import { andThen } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import type { ForPipe, Uncalled } from "../../core/hints.js";
import { fail, toOutcome, type Failed, type Outcome, type Provided } from "../../core/outcome.js";
import { runStage } from "../../core/pipeline.js";
import { assertNoArguments } from "../../shared/options.js";
import { callCommand, failIfUnparsed, type CallContext } from "../commands/call.js";
import { toCommand } from "../commands/prepared.js";
import { failedChecks, toVerdict } from "../guards/checks.js";
import { cameTooLate } from "../guards/late-fields.js";
import { failIfUnenforced, guardsOf } from "../guards/ledger.js";
import type { Command, CommandDefinition } from "../model/command.js";
import { named, toPipeline } from "../stage.js";

type Out = Provided<{ output: unknown }> | Failed;

/** Needs whatever the commands need, which is read from `targetCommand`. Their reasons come with the resolver. */
type ExecutorStage = ForPipe &
  (<Ctx>(ctx: { targetCommand: CommandDefinition<Ctx> } & NoInfer<Ctx>, run?: Run) => Out | Promise<Out>);

function execute(ctx: CallContext & { targetCommand: unknown }, given?: Run): Outcome | Promise<Outcome> {
  const run = given ?? { signal: new AbortController().signal };
  const command = toCommand(ctx.targetCommand, "Executor");
  if (!command.runnable)
    return fail(new Error(`Command "${command.fullName}" is a group, with nothing to run.`));
  const misplaced =
    failIfUnparsed(command, ctx, "Executor()") ?? failIfUnenforced(run, command, "Executor()");
  if (misplaced) return misplaced;

  const guards = guardsOf(run, command);
  cameTooLate(command, "argument", guards.missedByArguments, ctx);
  if (!cameTooLate(command, "check", guards.missedByChecks, ctx)) return call(command, ctx, run);
  // What passed without that field is asked again with it.
  return andThen(failedChecks(command, "checks", ctx), (failures) =>
    failures.length ? toVerdict(failures) : call(command, ctx, run),
  );
}

function call(command: Command, ctx: CallContext, run: Run): Outcome | Promise<Outcome> {
  const called = command.chain
    ? andThen(runStage(toPipeline(command.chain, "Executor"), ctx, run), toOutcome)
    : callCommand(command, ctx, run);
  if (!command.guards.includes("cooldown")) return called;
  return andThen(called, (outcome) => {
    if (outcome.type !== "success") return outcome;
    const guards = guardsOf(run, command);
    guards.successes++;
    // A use of a cooldown covers the retries of a call, but not a second call after one that succeeded.
    guards.revoke("cooldown");
    return outcome;
  });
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
export declare namespace Executor {
  const uncalled: Uncalled;
}
