// A user may lose their rights while `ctx.ask` waits, or answer with a token that has fewer.
import { copyContext } from "../../core/context.js";
import type { Run } from "../../core/contracts.js";
import { cancel, cancellingError } from "../../core/outcome.js";
import { isPrepared } from "../commands/prepared.js";
import { failedChecks } from "../guards/checks.js";
import { guardsOf } from "../guards/ledger.js";
import { heldPermissions, missingPermissions, type GetPermissions } from "../guards/permissions.js";

/** These describe the call, or are the same for its answer. A later stage may have put something richer in them. */
const KEPT_FIELDS = ["input", "invocation", "prefix", "user", "channel", "guild", "catalogue"];

/** The context of the run that asked, with what the adapter knows of the answer in place of what it knew of the call. */
function asOfAnswer(ctx: object, answer: object): object {
  const fields = Object.entries(answer).filter(([name]) => !KEPT_FIELDS.includes(name));
  return Object.assign(copyContext(ctx), Object.fromEntries(fields));
}

/**
 * Asks `permissions` and `access` again, and cancels the run if either refuses. `checks` are not asked again, since
 * the command may by now have changed what they look at.
 */
export async function assertStillAllowed(ctx: object, answer: object | undefined, run: Run): Promise<void> {
  const { targetCommand: command, getPermissions } = ctx as {
    targetCommand?: unknown;
    getPermissions?: GetPermissions<never>;
  };
  if (!isPrepared(command)) return;
  const { passed } = guardsOf(run, command);
  const now = answer ? asOfAnswer(ctx, answer) : ctx;
  const fault = "The user lost the right to this command while they were asked.";
  if (getPermissions && passed.permissions) {
    const permissions = missingPermissions(command, await heldPermissions(getPermissions, now));
    if (permissions.length) throw cancellingError(fault, cancel("missingPermissions", { permissions }));
  }
  const checks = passed.checks ? await failedChecks(command, "accessChecks", now) : [];
  if (checks.length) throw cancellingError(fault, cancel("failedChecks", { checks }));
}
