import type { ExecutionResult, Run } from "../../core/contracts.js";
import { afterRun } from "../../core/run.js";
import { commandNameOf } from "../commands/command-name.js";
import { CommandError } from "../messages/command-error.js";
import type { Command } from "../model/command.js";
import { refund, type Charge } from "./charge.js";
import type { CooldownStore } from "./cooldown-store.js";
import { guardsOf } from "./ledger.js";

/** Whether the user got nothing for their use. A command that was given up on may still do its work. */
function deservesRefund(result: ExecutionResult, command: Command, succeeded: boolean): boolean {
  if (result.type === "success") return false;
  if (result.type === "cancelled")
    return !succeeded && !["timeout", "aborted"].includes(result.data.reason.code);
  // After the command, only a fault of the bot counts, such as a change that could not be saved.
  const { error } = result.data;
  return !succeeded || (!(error instanceof CommandError) && commandNameOf(result) === command.fullName);
}

/** Gives the refundable uses that were just taken back when the run ends, if it ends in a refusal or an error. */
export function refundOnFailure(
  store: CooldownStore,
  { charges, refundable }: Record<"charges" | "refundable", readonly Charge[]>,
  command: Command,
  run?: Run,
): void {
  const guards = guardsOf(run, command);
  const takenAt = performance.now();
  const { successes } = guards;
  const giveBack = async (due: readonly Charge[]): Promise<unknown> => refund(store, due, takenAt);
  afterRun(run, (result) => {
    // A later call in this run has a use of its own, and it is that call which the result is about.
    const isLastCall =
      guards.successes === successes || (guards.successes === successes + 1 && guards.isDue("cooldown", run));
    // A call that ends by asking for a new yes has not run, and pays when that comes.
    if (result.type === "cancelled" && result.data.reason.code === "questionAsked" && guards.isConfirmStale)
      return giveBack(charges);
    return isLastCall && deservesRefund(result, command, guards.successes > successes)
      ? giveBack(refundable)
      : undefined;
  });
}
