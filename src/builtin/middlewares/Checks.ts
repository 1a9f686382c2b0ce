import { andThen, mapInOrder } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { cancel, fail, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import type { ArgValues } from "../args/values.js";
import { unparsedError } from "../commands/call.js";
import type { Command } from "../commands/command.js";
import { CHECKS, duty } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason, FailedCheck } from "../messages/reasons.js";
import { isRecord } from "../options.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Out = Proceeded | Failed | Cancelled<BuiltInReason<"failedChecks">>;

function passes(verdict: unknown): boolean {
  return verdict === true || (isRecord(verdict) && verdict.pass === true);
}

function toFailure(verdict: unknown): FailedCheck {
  return { ...(isRecord(verdict) ? verdict : {}), pass: false };
}

/** The failures of the first command from `depth` down that has any. */
function failuresOf(
  lineage: readonly Command[],
  depth: number,
  ctx: Needs,
): FailedCheck[] | undefined | Promise<FailedCheck[] | undefined> {
  const checks = lineage[depth]?.checks;
  if (!checks) return undefined;
  const verdicts = mapInOrder(checks, (check) => check(ctx as never, (ctx.args ?? {}) as never));
  return andThen(verdicts, (all) =>
    all.every(passes)
      ? failuresOf(lineage, depth + 1, ctx)
      : all.filter((each) => !passes(each)).map(toFailure),
  );
}

/**
 * Runs the `checks` of the command's ancestors and then its own.
 *
 * @example pipeline.pipe(ArgParser()).pipe(Checks()).pipe(Executor())
 */
export function Checks(): BuiltInStage<Needs, Out> {
  return named("Checks", (ctx: Needs, run?: Run) => {
    const command = targetOf(ctx, "Checks");
    const entry = duty(run, command, CHECKS);
    if (!entry) return proceed();
    // An earlier pass in this run was for other arguments.
    entry.enforced &= ~CHECKS;
    const unparsed = unparsedError(command, ctx, "Checks()");
    if (unparsed) return fail(unparsed);
    return andThen(failuresOf(command.lineage, 0, ctx), (checks): Out => {
      if (checks) return cancel("failedChecks", { checks });
      entry.enforced |= CHECKS;
      return proceed();
    });
  });
}
