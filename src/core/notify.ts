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

const warned = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** Tells the programmer of a mistake, once for each subject, such as a stage or a command, and each topic. */
export function warnOnce(subject: object, topic: string, describe: () => string): void {
  const topics = warned.get(subject) ?? new Set();
  if (topics.has(topic)) return;
  warned.set(subject, topics.add(topic));
  console.warn(`pipecmd: ${describe()}`);
}
