import { isThenable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { cancel, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import type { ArgValues } from "../args/values.js";
import { unparsed } from "../commands/call.js";
import type { Command } from "../commands/command.js";
import { CHECKS, duty } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason, FailedCheck } from "../messages/reasons.js";
import { demandCalled, isRecord } from "../../shared/options.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Out = Proceeded | Failed | Cancelled<BuiltInReason<"failedChecks">>;

type Failures = FailedCheck[] | undefined;

/** The failures with one more, unless the verdict is a pass. */
function noting(failures: Failures, verdict: unknown): Failures {
  const details = isRecord(verdict) ? verdict : {};
  return verdict === true || details.pass === true
    ? failures
    : [...(failures ?? []), { ...details, pass: false }];
}

/**
 * Runs the checks from one place in the lineage on, and gives the failures of the first command that has any.
 * After an async check it is called again for the next place.
 */
function failuresOf(
  lineage: readonly Command[],
  ctx: Needs,
  depth = 0,
  index = 0,
  failures?: FailedCheck[],
): Failures | Promise<Failures> {
  for (; depth < lineage.length; depth++, index = 0) {
    const { checks } = lineage[depth]!;
    while (index < checks.length) {
      const check = checks[index++]!;
      const verdict = check(ctx as never, (ctx.args ?? {}) as never);
      if (verdict === true) continue;
      if (isThenable(verdict)) return resume(verdict, lineage, ctx, depth, index, failures);
      failures = noting(failures, verdict);
    }
    if (failures) break;
  }
  return failures;
}

async function resume(
  verdict: PromiseLike<unknown>,
  ...[lineage, ctx, depth, index, failures]: Parameters<typeof failuresOf>
): Promise<Failures> {
  return failuresOf(lineage, ctx, depth, index, noting(failures, await verdict));
}

function conclude(entry: { enforced: number }, checks: Failures): Out {
  if (checks) return cancel("failedChecks", { checks });
  entry.enforced |= CHECKS;
  return proceed();
}

/**
 * Runs the `checks` of the command's ancestors and then its own.
 *
 * @example pipeline.pipe(ArgParser()).pipe(Checks()).pipe(Executor())
 */
export function Checks(...none: []): BuiltInStage<Needs, Out> {
  demandCalled(none, "Checks");
  return named("Checks", (ctx: Needs, run?: Run) => {
    const command = targetOf(ctx, "Checks");
    const entry = duty(run, command, CHECKS);
    if (!entry) return proceed();
    // An earlier pass in this run was for other arguments.
    entry.enforced &= ~CHECKS;
    const early = unparsed(command, ctx, "Checks()");
    if (early) return early;
    const failures = failuresOf(command.lineage, ctx);
    return failures instanceof Promise
      ? failures.then((all) => conclude(entry, all))
      : conclude(entry, failures);
  });
}
