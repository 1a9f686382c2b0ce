// How a connection ends.
import type { Dispatcher } from "../../../index.js";
import { onAbort } from "../../../shared/abort.js";
import { assert, MAX_DELAY } from "../../../shared/options.js";
import { within } from "../../../shared/within.js";
import type { Pacing } from "./surface.js";

/** How every connection is waited for and ended. Both methods can be listeners as they are. */
export interface Closable {
  /** Waits for the runs in flight and all that is being sent, but for no person's answer. Events are still taken. */
  drain(): Promise<void>;
  /**
   * Closes within `timeout` milliseconds. Those whom a `ctx.ask` waits for are told, runs that take too long are
   * aborted, and what was not sent goes to `onError`.
   */
  close(options: { timeout?: number | undefined } | undefined): Promise<void>;
  /** Takes no more events, ends open `ctx.ask`s, and waits for the runs in flight and what they send. */
  close(): Promise<void>;
}

/** The most milliseconds that aborted runs get to roll back and to say so. It is a fifth of a shorter timeout. */
const LAST_WORDS = 1000;

/** As a listener, `close` is given a signal's name, an event or a socket, none of which are options. */
function timeoutIn(options: unknown): number | undefined {
  if (Object.prototype.toString.call(options) !== "[object Object]") return undefined;
  const { timeout, constructor } = options as { timeout?: number };
  if (timeout === undefined || (constructor && constructor.name !== "Object")) return undefined;
  const isDelay = typeof timeout === "number" && timeout >= 0 && timeout <= MAX_DELAY;
  assert(isDelay, "close()", `timeout must be from 0 to ${MAX_DELAY} milliseconds`);
  return timeout;
}

export class Closing {
  hasBegun = false;
  hasDeadline = false;
  /** The same as `signal.aborted`, which is slower to read before each stage. */
  aborted = false;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  #ended: Promise<void> | undefined;
  #giveUp!: () => void;

  constructor(
    private readonly dispatcher: Dispatcher<never>,
    private readonly pacing: Pick<Pacing<never>, "close" | "abort"> | undefined,
  ) {}

  /** A later call may bring a deadline that the first did not have. */
  async close(options: unknown): Promise<void> {
    const timeout = timeoutIn(options);
    this.hasBegun = true;
    this.hasDeadline ||= timeout !== undefined;
    this.pacing?.close?.(timeout);
    const ended = (this.#ended ??= new Promise((resolve) => {
      this.#giveUp = resolve;
      void this.dispatcher.drain({ endQuestions: true }).then(resolve);
    }));
    if (timeout === undefined) return ended;
    const lastWords = Math.min(LAST_WORDS, timeout / 5);
    if ((await within(timeout - lastWords, ended)) !== "late") return;
    this.aborted = true;
    this.#controller.abort();
    if ((await within(lastWords, ended)) !== "late") return;
    this.pacing?.abort?.();
    // What was waiting to be sent fails at once, and is reported.
    if ((await within(0, ended)) !== "late") return;
    const fix = "A command should stop when run.signal aborts.";
    this.dispatcher.report(new Error(`close() gave up after ${timeout} ms on work that still runs. ${fix}`));
    this.#giveUp();
  }
}

/** A run's `lazySignal`. Each run that reads it gets a signal of its own, so its listeners end with it. */
export class RunSignal {
  #signal: AbortSignal | undefined;

  constructor(
    private readonly closing: Closing,
    private readonly run: { readonly result: Promise<unknown> | undefined },
  ) {}

  get aborted(): boolean {
    return this.closing.aborted;
  }

  get signal(): AbortSignal {
    if (this.aborted) return this.#signal ?? this.closing.signal;
    if (this.#signal) return this.#signal;
    const controller = new AbortController();
    const forget = onAbort(this.closing.signal, () => controller.abort());
    // The run has no result yet while its first stages are being called.
    queueMicrotask(() => void this.run.result?.then(forget, forget));
    return (this.#signal = controller.signal);
  }
}
