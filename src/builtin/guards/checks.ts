import { andThen, mapInOrder, type Awaitable } from "../../core/awaitable.js";
import { isRecord } from "../../shared/options.js";
import type { FailedCheck } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";

/** The failure that a verdict stands for; none for a pass. */
function toFailure(verdict: unknown): FailedCheck | undefined {
  if (verdict === true) return undefined;
  const details = isRecord(verdict) ? verdict : {};
  return details.pass === true ? undefined : { ...details, pass: false };
}

/** Runs the checks of a lineage from the root down, and gives all failures of the first command that has any. */
export function failedChecks(
  lineage: readonly Command[],
  ctx: { args?: ArgValues },
  depth = 0,
): Awaitable<FailedCheck[]> {
  const command = lineage[depth];
  if (!command) return [];
  const verdicts = mapInOrder(command.checks, (check) => check(ctx as never, (ctx.args ?? {}) as never));
  return andThen(verdicts, (settled) => {
    const failures = settled.map(toFailure).filter((failure) => failure !== undefined);
    return failures.length ? failures : failedChecks(lineage, ctx, depth + 1);
  });
}
