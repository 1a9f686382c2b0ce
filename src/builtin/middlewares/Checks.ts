import { andThen } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import { assertNoArguments } from "../../shared/options.js";
import { failIfUnparsed } from "../commands/call.js";
import { failedChecks, toVerdict } from "../guards/checks.js";
import { missedFieldsAt, warnIfRefusedEarly } from "../guards/late-fields.js";
import { guardsOf } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { ArgValues } from "../model/parameter.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Out = Proceeded | Failed | Cancelled<BuiltInReason<"failedChecks">>;

/**
 * Asks the `access` and `checks` of the command's ancestors and then its own.
 *
 * @example pipeline.pipe(ArgParser()).pipe(Checks()).pipe(Executor())
 */
export function Checks(...none: []): BuiltInStage<Needs, Out> {
  assertNoArguments(none, "Checks");
  return named("Checks", (ctx: Needs, run?: Run) => {
    const command = targetOf(ctx, "Checks");
    const guards = guardsOf(run, command);
    if (!guards.requires("checks")) return proceed();
    // An earlier pass in this run may have been for another context.
    guards.passed.checks = false;
    const unparsed = failIfUnparsed(command, ctx, "Checks()");
    if (unparsed) return unparsed;

    const isSettled = guards.accessSettled && !guards.missedByChecks?.foundIn(ctx);
    if (!isSettled) guards.missedByChecks = missedFieldsAt(run, command);
    guards.accessSettled = false;
    const missed = guards.missedByChecks;
    return andThen(failedChecks(command, isSettled ? "valueChecks" : "checks", ctx, missed), (failures) => {
      if (failures.length) warnIfRefusedEarly(command, missed, ctx);
      else guards.passed.checks = true;
      return toVerdict(failures);
    });
  });
}
