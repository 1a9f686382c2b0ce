// The record of which guards were enforced for which command in a run. It is kept on the run, not in the
// context, so that no copy of a context can carry a pass into another run.
import type { Run } from "../../core/contracts.js";
import { fail, type Failed } from "../../core/outcome.js";
import type { Command } from "../commands/command.js";

/** The fields of a command that guard it. */
export type Guard = "permissions" | "checks" | "concurrency" | "cooldown";

/** In the order of their stages. A guard's place is its bit in `Command.guardBits`. */
export const GUARDS: readonly Guard[] = ["permissions", "checks", "concurrency", "cooldown"];
export const PERMISSIONS = 1;
export const CHECKS = 2;
export const CONCURRENCY = 4;
export const COOLDOWN = 8;
const STAGES = [
  ".pipe(Permissions({ getPermissions }))",
  ".pipe(Checks())",
  ".wrap(Concurrency())",
  ".pipe(Cooldown())",
];

interface Entry {
  readonly command: Command;
  readonly next: Entry | undefined;
  enforced: number;
  /** Guards that were enforced elsewhere, which the built-in stages leave alone. */
  vouched: number;
}

/** What is kept on a run: the entries on the outermost, and a held slot on that of the wrap which holds it. */
type Keeper = { parent?: Keeper | undefined; memo?: Entry | undefined; slotFor?: Command | undefined };

/** Notes that the wrap of `run` holds the slots of a command, or no longer holds any. */
export function holdSlot(run: Run, command: Command | undefined): void {
  (run as Keeper).slotFor = command;
}

/** Whether a wrap around this point of the run holds the command's slots. One in another lane does not count. */
export function hasSlot(run: Run | undefined, command: Command): boolean {
  let keeper = run as Keeper | undefined;
  while (keeper && keeper.slotFor !== command) keeper = keeper.parent;
  return keeper !== undefined;
}

/** Takes a pass back, because it was for arguments that have been replaced or for a call that is over. */
export function revoke(run: Run | undefined, command: Command, bit: number): void {
  if (command.guardBits & bit) ledger(run, command).enforced &= ~bit;
}

/** The entry of a command in a run. Without a run it is blank and is not kept. */
function ledger(run: Run | undefined, command: Command): Entry {
  let root = (run ?? {}) as Keeper;
  while (root.parent) root = root.parent;
  for (let entry = root.memo; entry; entry = entry.next) if (entry.command === command) return entry;
  return (root.memo = { command, next: root.memo, enforced: 0, vouched: 0 });
}

/** The entry that a guard stage must settle, or nothing if the stage has no work for this command. */
export function duty(run: Run | undefined, command: Command, bit: number): Entry | undefined {
  const entry = command.guardBits & bit ? ledger(run, command) : undefined;
  return entry && !(entry.vouched & bit) ? entry : undefined;
}

function missingBits(run: Run | undefined, command: Command): number {
  if (!command.guardBits) return 0;
  const { enforced, vouched } = ledger(run, command);
  const missing = command.guardBits & ~(enforced | vouched);
  return missing & CONCURRENCY && hasSlot(run, command) ? missing & ~CONCURRENCY : missing;
}

/** The error for those guards among `bits` that are still open before `stage`, if there are any. */
export function openGuards(
  run: Run | undefined,
  command: Command,
  stage: string,
  bits = 15,
): Failed | undefined {
  const missing = missingBits(run, command) & bits;
  if (!missing) return undefined;
  const isMissing = (_: unknown, index: number): number => missing & (1 << index);
  const guards = GUARDS.filter(isMissing).join(" and ");
  const fix = `Add ${STAGES.filter(isMissing).join("")} before ${stage}.`;
  return fail(
    new Error(`Command "${command.path.join(" ")}" is guarded by ${guards}, which no stage enforced. ${fix}`),
  );
}

/** The guards of a command and its ancestors that no stage has enforced so far in this run. */
export function unenforcedGuards(run: Run, command: Command): Guard[] {
  const missing = missingBits(run, command);
  return GUARDS.filter((_, index) => missing & (1 << index));
}

/**
 * Vouches that guards of a command and its ancestors were enforced for this run, by a stage of your own or in
 * another process. `Executor` accepts that, and the built-in guard stages skip them.
 */
export function markEnforced(run: Run, command: Command, guards: readonly Guard[]): void {
  const entry = ledger(run, command);
  GUARDS.forEach((guard, index) => (entry.vouched |= guards.includes(guard) ? 1 << index : 0));
}
