import { copyContext } from "../../core/context.js";
import { failedChecks } from "../guards/checks.js";
import { heldPermissions, missingPermissions, type GetPermissions } from "../guards/permissions.js";
import type { FailedCheck } from "../messages/reasons.js";
import type { Command } from "../model/command.js";

/**
 * The commands that the user of `ctx` may be told about: those that are not hidden, need no permission that the user
 * lacks, and whose `access` lets the user in; the same goes for their ancestors. Permissions come from
 * `ctx.getPermissions`, which `Permissions` provides; without it, or if it fails, the user has none.
 */
export async function visibleCommands<Each extends Command>(
  commands: readonly Each[],
  ctx: object = {},
): Promise<Each[]> {
  const shown = commands.filter(({ lineage }) => !lineage.some(({ hidden }) => hidden));
  const lacking = await lackedPermissions(shown, ctx);
  const permitted = shown.filter((_, index) => !lacking[index]!.length);
  const refusals = await Promise.all(permitted.map((command) => accessRefusals(command, ctx)));
  return permitted.filter((_, index) => !refusals[index]!.length);
}

/** Why the `access` of a command or an ancestor refuses the user of `ctx`. A check that fails to answer refuses. */
export async function accessRefusals(command: Command, ctx: object): Promise<readonly FailedCheck[]> {
  if (!command.hasAccessChecks) return [];
  const { lineage } = command;
  // A check that serves many commands may ask which one it is about.
  const fields = { rootCommand: lineage[0], targetCommand: command, commandPath: lineage };
  const about = Reflect.get(ctx, "targetCommand") === command ? ctx : Object.assign(copyContext(ctx), fields);
  try {
    return await failedChecks(command, "accessChecks", about as object);
  } catch {
    // The run that calls the command reports this failure.
    return [{ pass: false }];
  }
}

/** For each command, the permissions that the user of `ctx` is not known to hold. */
export async function lackedPermissions(commands: readonly Command[], ctx: object): Promise<string[][]> {
  const { getPermissions } = ctx as { getPermissions?: GetPermissions<never> };
  let held = new Set<string>();
  try {
    if (getPermissions && commands.some(({ guards }) => guards.includes("permissions")))
      held = await heldPermissions(getPermissions, ctx);
  } catch {
    // The Permissions stage reports this failure when a guarded command is called.
  }
  return commands.map((command) => missingPermissions(command, held));
}
