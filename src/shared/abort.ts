/** The callbacks that wait on one signal. The set is itself the signal's event listener. */
class Waiting extends Set<() => void> {
  handleEvent(): void {
    for (const callback of this) callback();
  }
}

const bySignal = /* @__PURE__ */ new WeakMap<AbortSignal, Waiting>();

/**
 * Calls back when the signal aborts, or soon if it has aborted already. Returns the function that calls that off.
 * Any number of runs may share a signal, so they share one event listener too; Node warns of a leak at the eleventh.
 */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (!signal) return () => undefined;
  const waiting = bySignal.get(signal) ?? new Waiting();
  bySignal.set(signal, waiting);
  if (!waiting.size) signal.addEventListener("abort", waiting);
  waiting.add(callback);
  if (signal.aborted) void Promise.resolve().then(() => waiting.has(callback) && callback());
  return () => {
    // Node keeps a combined signal alive for as long as it has a listener.
    if (waiting.delete(callback) && !waiting.size) signal.removeEventListener("abort", waiting);
  };
}
