import { andThen } from "../../core/awaitable.js";
import type { ExecuteOptions, LazySignal, Pause, Run } from "../../core/contracts.js";
import type { Next, NextResult, NoFields, Wrap } from "../../core/inference.js";
import { cancel, type Cancelled } from "../../core/outcome.js";
import { assert, MAX_DELAY } from "../../shared/options.js";
import { hasCommandRun } from "../guards/ledger.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { namedWrap } from "../stage.js";

type Out = NextResult | Cancelled<BuiltInReason<"timeout">>;

/** The further milliseconds that a run gets once its command has succeeded, so that what is saved is not called stopped. */
const SAVING_TIME = 10_000;

/** The clock of one run, which is also the options for `next`. */
class Deadline implements ExecuteOptions, LazySignal {
  readonly lazySignal = this;
  aborted = false;
  /** Few stages read `signal`, and an `AbortController` makes it only when it is read. */
  readonly #controller = new AbortController();
  #endsAt: number;
  #pauses = 0;
  #pausedAt = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #onExpiry: (() => void) | undefined;

  constructor(ms: number) {
    this.#endsAt = performance.now() + ms;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Stops the clock while a stage waits for a person. */
  onPause(pause: Pause): void {
    if (this.#pauses++ === 0) this.#pausedAt = performance.now();
    this.callOnExpiry(this.#onExpiry);
    pause.onEnd(() => {
      if (--this.#pauses === 0) this.#endsAt += performance.now() - this.#pausedAt;
      this.callOnExpiry(this.#onExpiry);
    });
  }

  /** Replaces the function that is called when the time is up. */
  callOnExpiry(onExpiry: (() => void) | undefined): void {
    clearTimeout(this.#timer);
    this.#onExpiry = onExpiry;
    if (onExpiry && !this.#pauses)
      this.#timer = setTimeout(onExpiry, Math.max(0, Math.ceil(this.#endsAt - performance.now())));
  }

  extend(ms: number): void {
    this.#endsAt = performance.now() + ms;
    this.callOnExpiry(this.#onExpiry);
  }

  abort(reason: Error): void {
    this.aborted = true;
    this.#controller.abort(reason);
  }
}

/**
 * Cancels with `timeout` when the later stages take longer than `ms`. Their `run.signal` aborts and no further
 * stage starts; the one in progress is not waited for, and stops only if it heeds the signal. The time that
 * `ctx.ask` waits for a person does not count. If the command has succeeded in time, what is left gets ten seconds more.
 *
 * @example pipeline.wrap(Timeout(5000)).pipe(Executor())
 */
export function Timeout(ms: number): Wrap<unknown, NoFields, BuiltInReason<"timeout">> {
  assert(
    typeof ms === "number" && ms > 0 && ms <= MAX_DELAY,
    "Timeout()",
    `give it milliseconds, from 1 to ${MAX_DELAY}`,
  );
  return namedWrap("Timeout", (_: unknown, next: Next, run?: Run): Promise<Out> => {
    let mayExtend = !hasCommandRun(run);
    const deadline = new Deadline(ms);
    const later = next(undefined, deadline);
    // No timer can fire during synchronous stages, so one is set only when they have to wait.
    if (!(andThen(later, (result) => result) instanceof Promise)) return later;
    return new Promise<Out>((resolve) => {
      function expire(): void {
        if (mayExtend && hasCommandRun(run)) {
          mayExtend = false;
          return deadline.extend(SAVING_TIME);
        }
        deadline.callOnExpiry(undefined);
        resolve(cancel("timeout", { ms }));
        deadline.abort(new DOMException(`The run took longer than ${ms} ms.`, "TimeoutError"));
      }
      deadline.callOnExpiry(expire);
      void later.then((result) => {
        deadline.callOnExpiry(undefined);
        resolve(result);
      });
    });
  });
}
