import { onAbort } from "../../../shared/abort.js";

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
