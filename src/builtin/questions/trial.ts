// Only a real run can tell what a stage of the user's makes of a line. So a line that may be either an answer or a
// command is run as far as the resolver. If it is a command, that run goes on, and no stage sees the line twice.
import type { ExecutionResult, Run } from "../../core/contracts.js";
import { cancel } from "../../core/outcome.js";
import { within } from "../../shared/within.js";
import { onResolved } from "../matching/resolve.js";

/** The milliseconds after which the line counts as a command. It may be waiting for a lock that the asking run holds. */
const TRIAL_TIME = 1000;

/**
 * Resolves to whether the line is a command. If it is not, its run has ended by then. If it is, the resolver holds it
 * until `questionEnded`, so that the run which asked can free its slots.
 */
export async function runOnTrial(
  run: Run,
  start: () => Promise<ExecutionResult>,
  questionEnded: Promise<unknown>,
): Promise<boolean> {
  let verdict: boolean | undefined;
  let decide!: (isCommand: boolean) => void;
  const decided = new Promise<boolean>(
    (resolve) => (decide = (isCommand) => resolve((verdict ??= isCommand))),
  );
  onResolved.set(run, (isFound) => {
    decide(isFound);
    return verdict ? questionEnded.then(() => undefined) : cancel("questionAnswered");
  });
  const ended = start();
  // A stage that stops the line for a reason of its own has dealt with it.
  void within(TRIAL_TIME, ended).then((result) =>
    decide(result === "late" || result.type !== "cancelled" || result.data.reason.code !== "noPrefix"),
  );
  if (await decided) return true;
  await ended;
  onResolved.set(run, undefined);
  return false;
}
