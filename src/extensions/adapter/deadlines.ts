// How long a request may go unanswered.

const DEFAULT_TIMEOUT = 60_000;
const CLOSING_TIMEOUT = 10_000;

/** A request has left, and the platform has not said what became of it. */
export class Unconfirmed extends Error {}

export class Deadlines {
  /** For each open request, what sets its timer anew. */
  readonly #open = new Set<() => void>();
  #isClosing = false;
  #isAborted = false;

  constructor(private readonly timeout: number | undefined) {}

  /** Settles as the call does, or rejects when its time is up. The request itself cannot be taken back. */
  keep<Value>(call: () => Value): Promise<Awaited<Value>> {
    return new Promise((resolve, reject) => {
      if (this.#isAborted) throw new Error("the adapter is closed");
      const answer = Promise.resolve(call());
      let timer: ReturnType<typeof setTimeout> | undefined;
      const end = (): void => (clearTimeout(timer), void this.#open.delete(arm));
      const fail = (why: string): void => (end(), reject(new Unconfirmed(why)));
      const arm = (): void => {
        if (this.#isAborted) return fail("the adapter closed before the platform answered");
        const ms = this.timeout ?? (this.#isClosing ? CLOSING_TIMEOUT : DEFAULT_TIMEOUT);
        clearTimeout(timer);
        timer = setTimeout(fail, ms, `the platform did not answer in ${ms / 1000} s`);
      };
      this.#open.add(arm);
      arm();
      answer.then(
        (value) => (end(), resolve(value)),
        (error: unknown) => (end(), reject(error)),
      );
    });
  }

  /** Shortens the default timeout. */
  close(): void {
    if (this.#isClosing || this.timeout) return;
    this.#isClosing = true;
    for (const arm of this.#open) arm();
  }

  /** Fails each open request, and every later one. */
  abort(): void {
    this.#isAborted = true;
    for (const arm of this.#open) arm();
  }
}
