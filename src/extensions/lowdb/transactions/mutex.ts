import { onAbort } from "../../../shared/abort.js";

/** Why a run did not get the mutex, or lost it. */
export type Refusal = "queueFull" | "aborted";

/** Lets one holder in at a time, in the order of arrival. */
export class Mutex {
  readonly #waiting = new Set<() => void>();
  locked = false;

  /** Resolves to `undefined` once the caller holds the mutex. The caller must then `release` it. */
  async acquire(maxQueue = Infinity, signal?: AbortSignal): Promise<Refusal | undefined> {
    if (signal?.aborted) return "aborted";
    if (!this.locked) return void (this.locked = true);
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

  release(): void {
    const [first] = this.#waiting;
    if (first) first();
    else this.locked = false;
  }
}
