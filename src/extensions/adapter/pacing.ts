// When one channel's next request may leave.
import { Unconfirmed, type Deadlines } from "./deadlines.js";
import { closingError, type Rate, type SharedRate, type SharedRates } from "./shared-rates.js";

/** How often a request that was told to come back later is made again. */
const MAX_RETRIES = 5;
/** A platform that asks for a longer wait than this is not waited for. */
const MAX_RETRY_AFTER = 5 * 60_000;
/** The edits that may wait in one channel. */
const MAX_EDITS = 10_000;

export interface RequestOptions {
  /** The rates that it keeps to besides its channel's. */
  readonly shared?: readonly SharedRate[] | undefined;
  /** An answer, which is the default, gets a shared rate before a message. Progress waits for no rate. */
  readonly priority?: "answer" | "message" | "progress" | undefined;
  /** For an edit or a removal: whether the channel goes on without it, if it has to wait for a shared rate. */
  readonly canBePassed?: boolean | undefined;
}

/** What a request for progress rejects with, if half of a rate is in use or the platform has asked for a pause. */
export class NoSpareRate extends Error {}

/** What the channels of a queue have in common. */
export interface Limits {
  readonly sharedRates: SharedRates;
  readonly deadlines: Deadlines;
  readonly retryAfter: ((error: unknown) => number | undefined) | undefined;
}

export class Pacer {
  /** When the latest requests were answered, oldest first. The platform cannot have counted them later. */
  readonly #times: number[] = [];
  #notBefore = 0;
  #noProgressBefore = 0;
  #patience = Infinity;
  readonly #sleepers = new Set<() => void>();
  /** The shared rate that a message, which is no answer, has last waited for. */
  #waitsFor: SharedRate | undefined;
  /** How many edits with a shared rate are open, and the latest of them. */
  #edits = 0;
  #lastEdit: Promise<unknown> | undefined;

  constructor(
    private readonly rates: readonly Rate[],
    private readonly limits: Limits,
    private readonly holdsUpAnswer: () => boolean,
  ) {}

  /** The milliseconds after which it is as good as a new one. */
  get remembersFor(): number {
    const last = this.#times.at(-1) ?? -Infinity;
    const ends = this.rates.map(({ per }) => last + per);
    return Math.max(this.#notBefore, this.#noProgressBefore, ...ends) - performance.now();
  }

  /** From now on it waits for `patience` milliseconds in all. */
  close(patience: number): void {
    // A sleep in progress has been paid for already, and would be paid for again if it were woken.
    if (patience > this.#patience) return;
    this.#patience = patience;
    for (const wake of this.#sleepers) wake();
  }

  /** An answer has joined the channel, so the message ahead of it must not wait for the rest of its broadcast. */
  hurry(): void {
    if (this.#waitsFor) this.limits.sharedRates.promote(this.#waitsFor, this);
    this.#waitsFor = undefined;
  }

  /** Makes a request when its time has come, and again if the platform asks for that. One at a time, until `passTurn` is called. */
  readonly request = <Value>(
    call: () => Value,
    options: RequestOptions = {},
    passTurn?: () => void,
  ): Promise<Awaited<Value>> => {
    const { shared, priority = "answer", canBePassed } = options;
    const make = (): Promise<Awaited<Value>> => this.#make(call, options, passTurn);
    if (canBePassed === undefined || !shared?.length || priority !== "answer") return make();
    // A post may pass an edit. Another edit must not, or a message could be left with the older content.
    if (this.#edits >= MAX_EDITS) return Promise.reject(new Error(`${MAX_EDITS} edits wait in a channel`));
    const earlier = this.#edits++ ? this.#lastEdit : undefined;
    if (earlier && canBePassed) passTurn?.();
    return (this.#lastEdit = (earlier?.then(make, make) ?? make()).finally(() => this.#edits--));
  };

  async #make<Value>(
    call: () => Value,
    { shared = [], priority = "answer", canBePassed }: RequestOptions,
    passTurn: (() => void) | undefined,
  ): Promise<Awaited<Value>> {
    const { sharedRates, deadlines, retryAfter } = this.limits;
    const isProgress = priority === "progress";
    for (let retries = 0; ; retries++) {
      if (isProgress && !this.#hasSpare(shared)) throw new NoSpareRate();
      for (let delay = this.#delay(); delay > 0; delay = this.#delay()) await this.#sleep(delay);
      let taken = 0;
      try {
        for (const rate of shared) {
          const isUrgent = priority === "answer" || this.holdsUpAnswer();
          if (canBePassed && !sharedRates.hasSpare(rate, 1)) passTurn?.();
          else if (!isUrgent) this.#waitsFor = rate;
          await sharedRates.take(rate, isUrgent ? "answer" : "message", this);
          taken++;
        }
        return await deadlines.keep(call);
      } catch (error) {
        // The first has not reached the platform, and the second would perhaps arrive twice.
        if (taken < shared.length || error instanceof Unconfirmed) throw error;
        const delay = retryAfter?.(error);
        if (delay === undefined || !(delay >= 0 && delay <= MAX_RETRY_AFTER)) throw error;
        if (isProgress) {
          this.#noProgressBefore = performance.now() + delay;
          throw new NoSpareRate();
        }
        this.#notBefore = performance.now() + delay;
        if (retries === MAX_RETRIES) throw error;
      } finally {
        for (const rate of shared.slice(0, taken)) sharedRates.release(rate);
        this.#times.push(performance.now());
        if (this.rates.every(({ count }) => this.#times.length > count)) this.#times.shift();
      }
    }
  }

  #hasSpare(shared: readonly SharedRate[]): boolean {
    const isPaused = performance.now() < this.#noProgressBefore || this.#delay(0.5) > 0;
    return !isPaused && shared.every((rate) => this.limits.sharedRates.hasSpare(rate, 0.5));
  }

  /** How long a request must wait, if it may use only a `part` of each rate. */
  #delay(part = 1): number {
    let at = this.#notBefore;
    for (const { count, per } of this.rates)
      at = Math.max(at, (this.#times.at(-Math.ceil(count * part)) ?? -Infinity) + per);
    return at - performance.now();
  }

  async #sleep(delay: number): Promise<void> {
    if (delay > this.#patience) throw closingError(delay);
    this.#patience -= delay;
    await new Promise<void>((resolve) => {
      const wake = (): void => (clearTimeout(timer), this.#sleepers.delete(wake), resolve());
      const timer = setTimeout(wake, Math.ceil(delay));
      this.#sleepers.add(wake);
    });
  }
}
