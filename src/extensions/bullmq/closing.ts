import { assert, assertOptions } from "../../shared/options.js";

/** Options of a queue's or a worker's `close`. */
export interface CloseOptions {
  /** The milliseconds to wait for the jobs in flight. Without it, they are waited for to their end. */
  timeout?: number | undefined;
}

/** A queue or a worker whose jobs can be waited for. */
export interface Drainable {
  /** Resolves when a queue has answered all its jobs, or a worker runs none. Both go on taking jobs. */
  drain(): Promise<void>;
}

/** `close` is also used as a listener, and is then given a signal's name, an event or an exit code. */
function timeoutOf(options: unknown): number | undefined {
  assert(
    typeof options !== "number" || options <= 255,
    "close()",
    "name the limit, as in close({ timeout: 5000 })",
  );
  if (Object.prototype.toString.call(options) !== "[object Object]") return undefined;
  const given = options as CloseOptions;
  // As for every connection, 0 means not to wait. A timer takes a millisecond at the least.
  const limits = given.timeout === 0 ? { ...given, timeout: 1 } : given;
  assertOptions(limits, "close()", { timeout: "delay" });
  return limits.timeout;
}

/**
 * Makes a `close` that calls `shutDown` once, however often it is called. `overdue` resolves, to that timeout, when
 * the first timeout of any of the calls has run out.
 */
export function createClose(
  shutDown: (overdue: Promise<number>) => Promise<void>,
): (options?: CloseOptions) => Promise<void> {
  let expire: (timeout: number) => void;
  const overdue = new Promise<number>((resolve) => (expire = resolve));
  let closing: Promise<void> | undefined;
  return (options = {}) => {
    const timeout = timeoutOf(options);
    closing ??= shutDown(overdue);
    if (timeout === undefined) return closing;
    const timer = setTimeout(expire, timeout, timeout);
    return closing.finally(() => clearTimeout(timer));
  };
}
