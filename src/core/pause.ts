// How a stage that waits for a person tells the wraps around it.
import type { Pause, Run } from "./contracts.js";
import { notify } from "./notify.js";
import { scopeOf, type RunScope } from "./scope.js";

/** The `cannotPause` of the innermost wrap around `run` that has one. */
export function pauseRefusal(run: Run): string | undefined {
  let scope: RunScope | undefined = scopeOf(run);
  while (scope && !scope.options?.cannotPause) scope = scope.parent;
  return scope?.options?.cannotPause;
}

/** Does `work`, which waits for a person, and tells the `onPause` of each wrap that is in progress. */
export async function whilePaused<Value>(
  run: Run | undefined,
  work: () => Promise<Value>,
  offer: Pause["offer"] = () => false,
): Promise<Value> {
  let listeners: (() => void)[] | undefined = [];
  const pause: Pause = {
    offer,
    onEnd: (listener) => void (listeners ? listeners.push(listener) : listener()),
  };
  for (const { options, position } of scopeOf(run).root.pauseScopes ?? []) {
    if (!position?.result) notify(() => options!.onPause!(pause));
  }
  try {
    return await work();
  } finally {
    const due = listeners;
    listeners = undefined;
    for (const listener of due) notify(listener);
  }
}
