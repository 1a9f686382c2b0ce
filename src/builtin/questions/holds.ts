// What keeps a run from waiting for a person.
import type { Run, StageFunction } from "../../core/contracts.js";
import { pauseRefusal } from "../../core/pause.js";
import { stagesOf } from "../../core/run.js";
import { infoOf } from "../../core/stage-info.js";
import { holdChecks } from "../../shared/cannot-wait.js";
import { isCustom } from "../stage.js";

const isNamed =
  (name: string) =>
  (stage: StageFunction): boolean =>
    infoOf(stage).builtIn === name;

/** `Serialize` hands an answer straight to the run that waits, which would skip the user's stages before `Conversation`. */
function skipsOwnStages(run: Run, around: readonly StageFunction[]): boolean {
  const stages = stagesOf(run);
  const before = stages.slice(0, stages.findIndex(isNamed("Conversation")));
  const queue = before.findIndex((stage) => isNamed("Serialize")(stage) && around.includes(stage));
  return queue >= 0 && before.slice(queue).some(isCustom);
}

/** Why the stage in progress cannot wait, and the way out. `around` is that stage and its wraps. */
export function holdOn(run: Run, around: readonly StageFunction[]): string | undefined {
  if (skipsOwnStages(run, around))
    return "behind a Serialize that stands before Conversation and a stage of yours. Put Serialize after the prefix, as in `use`.";
  return pauseRefusal(run) ?? [...holdChecks()].map((check) => check()).find(Boolean);
}
