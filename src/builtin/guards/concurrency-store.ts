import type { Awaitable } from "../../core/awaitable.js";

/** Where running commands are counted. */
export interface ConcurrencyStore {
  /** Takes one of the `max` slots of a key and returns the function that frees it, or nothing if all are taken. */
  acquire(key: string, max: number): Awaitable<(() => Awaitable<void>) | undefined>;
}

/** The default store. It has a key only while a run holds one of its slots. */
export function createMemoryConcurrencyStore(): ConcurrencyStore {
  const running = new Map<string, number>();
  return {
    acquire(key, max) {
      const count = running.get(key) ?? 0;
      if (count >= max) return undefined;
      running.set(key, count + 1);
      return () => {
        const left = running.get(key)! - 1;
        if (left) running.set(key, left);
        else running.delete(key);
      };
    },
  };
}
