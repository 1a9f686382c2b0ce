import { isThenable, type Awaitable } from "../../core/awaitable.js";
import { cancel, proceed, type Cancelled, type Proceeded } from "../../core/outcome.js";
import { isRecord } from "../../shared/options.js";
import type { BuiltInReason, FailedCheck } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";

/** Which of a command's checks to ask. */
export type CheckKind = "checks" | "accessChecks" | "valueChecks";

function isPass(verdict: unknown): boolean {
  return verdict === true || (isRecord(verdict) && verdict.pass === true);
}

/**
 * Asks the checks of a lineage from the root down, and gives all failures of the first command that has any.
 * After an async check it is called again with the place of the next one, and the failures so far.
 */
export function failedChecks(
  { lineage }: Pick<Command, "lineage">,
  kind: CheckKind,
  ctx: object & { args?: ArgValues },
  depth = 0,
  index = 0,
  failures: readonly FailedCheck[] = [],
): Awaitable<readonly FailedCheck[]> {
  for (; depth < lineage.length; depth++, index = 0) {
    const checks = lineage[depth]![kind];
    while (index < checks.length) {
      const check = checks[index++]!;
      const verdict = check(ctx as never, (ctx.args ?? {}) as never);
      if (isThenable(verdict)) return resume(verdict, [{ lineage }, kind, ctx, depth, index], failures);
      failures = withVerdict(failures, verdict);
    }
    if (failures.length) break;
  }
  return failures;
}

async function resume(
  verdict: PromiseLike<unknown>,
  place: [Pick<Command, "lineage">, CheckKind, { args?: ArgValues }, number, number],
  failures: readonly FailedCheck[],
): Promise<readonly FailedCheck[]> {
  return failedChecks(...place, withVerdict(failures, await verdict));
}

function withVerdict(failures: readonly FailedCheck[], verdict: unknown): readonly FailedCheck[] {
  return isPass(verdict) ? failures : [...failures, { ...(isRecord(verdict) && verdict), pass: false }];
}

/** How asking some checks ends for the run. */
export function toVerdict(
  failures: readonly FailedCheck[],
): Proceeded | Cancelled<BuiltInReason<"failedChecks">> {
  return failures.length ? cancel("failedChecks", { checks: [...failures] }) : proceed();
}
