import { heldPermissions, missingPermissions, type GetPermissions } from "../guards/permissions.js";
import type { Command } from "../model/command.js";

/**
 * The commands that the user of `ctx` may be told about: not hidden or under a hidden one, and not guarded by a permission that the
 * user lacks. Permissions come from `ctx.getPermissions`, which `Permissions` provides; without it, or if it
 * fails, the user has none.
 */
export async function visibleCommands<Each extends Command>(
  commands: readonly Each[],
  ctx: object = {},
): Promise<Each[]> {
  const shown = commands.filter(({ lineage }) => !lineage.some(({ hidden }) => hidden));
  const lacking = await lackedPermissions(shown, ctx);
  return shown.filter((_, index) => !lacking[index]!.length);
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
