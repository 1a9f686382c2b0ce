import type { Awaitable } from "../../core/awaitable.js";
import { assertOptions, MAX_DELAY } from "../../shared/options.js";
import type { CooldownLimit } from "../model/guards.js";

/** Where cooldowns are counted. Each method must be atomic for its key. */
export interface CooldownStore {
  /** Takes one use and returns 0, or takes nothing and returns the milliseconds until one is free. */
  take(key: string, limit: CooldownLimit): Awaitable<number>;
  /**
   * Gives back a use, when another cooldown of the same call has refused it or the call has failed. The use was taken
   * at least `age` milliseconds ago. A window that is younger than that never counted it, and must be left as it is.
   */
  refund(key: string, limit: CooldownLimit, age?: number): Awaitable<void>;
}

interface Window {
  readonly endsAt: number;
  used: number;
}

/** Sweeps are at least this far apart, so that their cost does not grow with the traffic. */
const SWEEP_GAP = 1000;

/**
 * The default store. It holds at most `maxKeys` windows (250,000 by default); when it is full of live ones, a
 * new key is refused until one ends, so a flood resets nobody's cooldown.
 */
export function createMemoryCooldownStore(
  options: { maxKeys?: number } = {},
): CooldownStore & { readonly size: number } {
  assertOptions(options, "createMemoryCooldownStore()", { maxKeys: "count" });
  const { maxKeys = 250_000 } = options;

  // Windows of one length end in the order they opened, so a sweep stops at the first live one.
  const byLength = new Map<number, Map<string, Window>>();
  let size = 0;
  let firstEnd = Infinity;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function schedule(now: number): void {
    clearTimeout(timer);
    if (!size) return;
    const delay = Math.min(Math.max(firstEnd - now, SWEEP_GAP), MAX_DELAY);
    timer = setTimeout(() => sweep(performance.now()), delay);
    // The one timer must not keep a process alive. Outside Node it is a number.
    timer.unref?.();
  }

  function sweep(now: number): void {
    firstEnd = Infinity;
    for (const [per, windows] of byLength) {
      for (const [key, { endsAt }] of windows) {
        if (endsAt > now) {
          firstEnd = Math.min(firstEnd, endsAt);
          break;
        }
        windows.delete(key);
        size--;
      }
      if (!windows.size) byLength.delete(per);
    }
    schedule(now);
  }

  function drop(key: string, per: number): void {
    if (byLength.get(per)?.delete(key)) size--;
  }

  return {
    get size() {
      return size;
    },
    take(key, { uses, per }) {
      const now = performance.now();
      const window = byLength.get(per)?.get(key);
      if (window && window.endsAt > now) {
        if (window.used >= uses) return Math.ceil(window.endsAt - now);
        window.used++;
        return 0;
      }
      if (window) drop(key, per);
      if (size >= maxKeys && firstEnd <= now) sweep(now);
      if (size >= maxKeys) return Math.ceil(firstEnd - now);

      if (!byLength.has(per)) byLength.set(per, new Map());
      byLength.get(per)!.set(key, { endsAt: now + per, used: 1 });
      size++;
      if (now + per < firstEnd) {
        firstEnd = now + per;
        schedule(now);
      }
      return 0;
    },
    refund(key, { per }, age = 0) {
      const window = byLength.get(per)?.get(key);
      // The microsecond allows for rounding.
      const hasUse = window && window.endsAt - performance.now() <= per - age + 0.001;
      if (hasUse && --window.used === 0) drop(key, per);
    },
  };
}
