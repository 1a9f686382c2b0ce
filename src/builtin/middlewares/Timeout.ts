import type { Next, NextResult, NoFields, Wrap } from "../../core/inference.js";
import { cancel, type Cancelled } from "../../core/outcome.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { assert, MAX_DELAY } from "../../shared/options.js";
import { named } from "../stage.js";

/**
 * Cancels with `timeout` when the later stages take longer than `ms`. Their `run.signal` aborts and no further
 * stage starts; the one in progress is not waited for, and stops only if it heeds the signal.
 *
 * @example pipeline.wrap(Timeout(5000)).pipe(Executor())
 */
export function Timeout(ms: number): Wrap<unknown, NoFields, BuiltInReason<"timeout">> {
  assert(
    typeof ms === "number" && ms > 0 && ms <= MAX_DELAY,
    "Timeout()",
    `give it milliseconds, from 1 to ${MAX_DELAY}`,
  );
  return named(
    "Timeout",
    (_: unknown, next: Next) =>
      new Promise<NextResult | Cancelled<BuiltInReason<"timeout">>>((resolve) => {
        const controller = new AbortController();
        let expired = false;
        const timer = setTimeout(() => {
          expired = true;
          resolve(cancel("timeout", { ms }));
          controller.abort(new DOMException(`The run took longer than ${ms} ms.`, "TimeoutError"));
        }, ms);
        const options = {
          isAborted: () => expired,
          get signal() {
            return controller.signal;
          },
        };
        void next(undefined, options).then((result) => {
          clearTimeout(timer);
          resolve(result);
        });
      }),
  );
}
