// How a stage that waits for a person tells the wraps around it.
import type { ExecuteOptions, Pause, Run } from "./contracts.js";
import { notify } from "./notify.js";
import { scopeOf } from "./scope.js";

/** The options that the wraps in progress have given to `next`. */
function openWraps(run: Run | undefined): ExecuteOptions[] {
  const scopes = scopeOf(run).root.pauseScopes ?? [];
  return scopes.filter(({ position }) => !position?.result).map(({ options }) => options!);
}

/** The `cannotPause` of the innermost wrap that has one. */
export function pauseRefusal(run: Run | undefined): string | undefined {
  return openWraps(run)
    .map(({ cannotPause }) => cannotPause)
    .filter(Boolean)
    .pop();
}

/** Does `work`, which waits for a person, and tells each wrap's `onPause` of it. */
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
  for (const options of openWraps(run)) notify(() => options.onPause?.(pause));
  try {
    return await work();
  } finally {
    const due = listeners;
    listeners = undefined;
    for (const listener of due) notify(listener);
  }
}
