import { andThen } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { delegate, forward } from "../../core/delegate.js";
import { fail, type Failed, type Outcome, type Provided } from "../../core/outcome.js";
import { writing } from "../../core/shortcuts.js";
import { callCommand, unparsed, type CallContext } from "../commands/call.js";
import { toCommand } from "../commands/prepared.js";
import type { Command } from "../commands/command.js";
import type { CommandDefinition } from "../commands/definition.js";
import { COOLDOWN, openGuards, revoke } from "../guards/ledger.js";
import { demandCalled } from "../../shared/options.js";
import { named } from "../stage.js";

type Out = Provided<{ output: unknown }> | Failed;

/** Needs whatever the commands need, which is read from `targetCommand`. Their reasons come with the resolver. */
type ExecutorStage = <Ctx>(
  ctx: { targetCommand: CommandDefinition<Ctx> } & NoInfer<Ctx>,
  run?: Run,
) => Out | Promise<Out>;

function execute(ctx: CallContext & { targetCommand: unknown }, given?: Run): Outcome | Promise<Outcome> {
  const run = given ?? { signal: new AbortController().signal };
  const command = toCommand(ctx.targetCommand, "Executor");
  if (!command.runnable)
    return fail(new Error(`Command "${command.path.join(" ")}" is a group, with nothing to run.`));
  const refusal = unparsed(command, ctx, "Executor()") ?? openGuards(run, command, "Executor()");
  if (refusal) return refusal;
  const outcome = command.chain
    ? andThen(delegate(command.chain, ctx, run), forward)
    : callCommand(command, ctx, run);
  return command.guardBits & COOLDOWN ? spending(run, command, outcome) : outcome;
}

/** A use of a cooldown covers the retries of a call, but not a second call after one that succeeded. */
function spending(
  run: Run,
  command: Command,
  outcome: Outcome | Promise<Outcome>,
): Outcome | Promise<Outcome> {
  return andThen(outcome, (settled) => {
    if (settled.type === "success") revoke(run, command, COOLDOWN);
    return settled;
  });
}

function assign(ctx: { output: unknown }, fields: { output: unknown }): void {
  ctx.output = fields.output;
}

/**
 * Runs the command's `use` and `run`, and provides what it returned as `output`. It refuses, with an error, a
 * command whose guards no stage enforced or whose arguments nothing parsed.
 *
 * @example pipeline.pipe(Checks()).pipe(Executor())
 */
export function Executor(...none: []): ExecutorStage {
  demandCalled(none, "Executor");
  const stage = (ctx: Parameters<typeof execute>[0], run?: Run): unknown =>
    writing(stage, run, execute(ctx, run), assign);
  return named("Executor", stage as ExecutorStage);
}
