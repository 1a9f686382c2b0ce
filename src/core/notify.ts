import { isThenable } from "./awaitable.js";

export function logError(error: unknown): void {
  console.error(error);
}

/** Calls a user's listener. If it throws or rejects, that is logged and the run is not affected. */
export function notify<Args extends unknown[]>(listener: (...args: Args) => unknown, ...args: Args): void {
  try {
    const returned = listener(...args);
    if (isThenable(returned)) returned.then(undefined, logError);
  } catch (error) {
    logError(error);
  }
}
