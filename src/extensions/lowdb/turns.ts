/** One listener a signal, because Node warns of a leak when many waiting runs share the signal. */
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** Calls back on an abort, until the returned function is called. */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (!signal) return () => undefined;
  const callbacks = watchers.get(signal) ?? new Set();
  if (!watchers.has(signal)) {
    watchers.set(signal, callbacks);
    signal.addEventListener("abort", () => callbacks.forEach((each) => each()), { once: true });
  }
  callbacks.add(callback);
  return () => void callbacks.delete(callback);
}

/** Why a run got no turn, or lost it. */
export type Refusal = "queueFull" | "aborted";

/** Lets one holder in at a time, in the order of arrival. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  taken = false;

  /** Resolves to nothing once the caller has the turn, which it must then `pass`. */
  async take(maxQueue = Infinity, signal?: AbortSignal): Promise<Refusal | undefined> {
    if (signal?.aborted) return "aborted";
    if (!this.taken) return void (this.taken = true);
    if (this.#waiting.size >= maxQueue) return "queueFull";
    return new Promise((resolve) => {
      const leave = (refusal?: Refusal): void => {
        this.#waiting.delete(leave);
        unwatch();
        resolve(refusal);
      };
      const unwatch = onAbort(signal, () => leave("aborted"));
      this.#waiting.add(leave);
    });
  }

  pass(): void {
    const [first] = this.#waiting;
    if (first) first();
    else this.taken = false;
  }
}
