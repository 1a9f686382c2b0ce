import { isThenable, type Awaitable } from "../../core/awaitable.js";
import { isRecord } from "../../shared/options.js";
import type { FailedCheck } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";

interface Progress {
  depth: number;
  index: number;
  failures: FailedCheck[];
}

function isPass(verdict: unknown): boolean {
  return verdict === true || (isRecord(verdict) && verdict.pass === true);
}

function toFailure(verdict: unknown): FailedCheck {
  return { ...(isRecord(verdict) && verdict), pass: false };
}

/**
 * Runs the checks of a lineage from the root down, and gives all failures of the first command that has any.
 * After an async check it is called again with the place of the next one, and the failures so far.
 */
export function failedChecks(
  lineage: readonly Command[],
  ctx: { args?: ArgValues },
  { depth, index, failures }: Progress = { depth: 0, index: 0, failures: [] },
): Awaitable<FailedCheck[]> {
  const note = (verdict: unknown): void => {
    if (!isPass(verdict)) failures.push(toFailure(verdict));
  };
  for (; depth < lineage.length; depth++, index = 0) {
    const { checks } = lineage[depth]!;
    while (index < checks.length) {
      const check = checks[index++]!;
      const verdict = check(ctx as never, (ctx.args ?? {}) as never);
      if (isThenable(verdict)) {
        const progress = { depth, index, failures };
        return Promise.resolve(verdict)
          .then(note)
          .then(() => failedChecks(lineage, ctx, progress));
      }
      note(verdict);
    }
    if (failures.length) break;
  }
  return failures;
}
