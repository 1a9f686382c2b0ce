import { PERMISSIONS } from "../guards/ledger.js";
import { heldPermissions, missingPermissions, type GetPermissions } from "../guards/permissions.js";
import type { Command } from "./command.js";

/**
 * The commands that the user of `ctx` may be told about: not hidden, and not guarded by a permission that the
 * user lacks. Permissions come from `ctx.getPermissions`, which `Permissions` provides; without it, or if it
 * fails, the user has none.
 */
export async function visibleCommands<Each extends Command>(
  commands: readonly Each[],
  ctx: object = {},
): Promise<Each[]> {
  const { getPermissions } = ctx as { getPermissions?: GetPermissions<never> };
  const shown = commands.filter(({ hidden }) => !hidden);
  if (!shown.some(({ guardBits }) => guardBits & PERMISSIONS)) return shown;
  let held = new Set<string>();
  try {
    if (getPermissions) held = await heldPermissions(getPermissions, ctx);
  } catch {
    // The Permissions stage reports this failure when a guarded command is called.
  }
  return shown.filter((command) => !missingPermissions(command, held).length);
}
