// Questions about the shape of the pipeline that is running. A pipeline never changes, so each is answered once.
import type { Run, StageFunction } from "./contracts.js";
import { scopeOf, type RunScope, type StepOutline } from "./scope.js";

/** The steps in the order in which they start, with those inside a wrap or a nested pipeline. */
function flatten(steps: readonly StepOutline[]): StepOutline[] {
  return steps.flatMap((step) => [...(step.role === "nest" ? [] : [step]), ...flatten(step.inner)]);
}

/** Makes a function of a run, which gives what `describe` makes of all the stages in its pipeline. */
export function askOfPipeline<Answer>(
  describe: (stages: readonly StageFunction[]) => Answer,
): (run: Run | undefined) => Answer {
  const answers = new WeakMap<readonly StepOutline[], Answer>();
  return (run) => {
    const steps = scopeOf(run).root.position?.steps ?? [];
    if (!answers.has(steps)) answers.set(steps, describe(flatten(steps).map(({ middleware }) => middleware)));
    return answers.get(steps)!;
  };
}

/**
 * Makes a function of a run, which asks about the stages after the one in progress. The first of them for which
 * `decide` gives `true` or `false` decides. If none does, the answer is `false`.
 */
export function askOfLaterStages(
  decide: (stage: StageFunction, role: StepOutline["role"]) => boolean | undefined,
): (run: Run | undefined) => boolean {
  // The answer of the steps after this one in its own list, or `null` if they leave it to the list around them.
  const answers = new WeakMap<StepOutline, boolean | null>();
  const answerOf = (steps: readonly StepOutline[]): boolean | null =>
    flatten(steps).reduce<boolean | null>(
      (found, step) => found ?? decide(step.middleware, step.role) ?? null,
      null,
    );

  return (run) => {
    for (let scope: RunScope | undefined = scopeOf(run); scope?.position; scope = scope.parent) {
      const { steps, index } = scope.position;
      const step = steps[index];
      if (!step) continue;
      let answer = answers.get(step);
      if (answer === undefined) answers.set(step, (answer = answerOf(steps.slice(index + 1))));
      if (answer !== null) return answer;
    }
    return false;
  };
}
