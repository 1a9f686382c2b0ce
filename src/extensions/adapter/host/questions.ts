/** The questions whose messages are remembered. An older one keeps its buttons until one of them is pressed. */
const MAX_SHOWN = 10_000;

/** A question that this process has shown. Its buttons work without it. */
export interface ShownQuestion<To> {
  readonly id: string;
  /** The destination of the run that asked. */
  readonly to: To;
  /** Takes its buttons off. `answer` is absent if it got none. */
  close(answer?: string): void;
}

/** Each person's latest question, until it is answered, replaced or expired. */
export class ShownQuestions<To> {
  readonly #byPerson = new Map<
    string,
    { question: ShownQuestion<To>; expiry: ReturnType<typeof setTimeout> }
  >();

  get(person: string): ShownQuestion<To> | undefined {
    return this.#byPerson.get(person)?.question;
  }

  /**
   * Remembers a question for `timeout` milliseconds. The person's last one must have been taken. Its message is not
   * changed after that, because another process on the same store may have taken the answer and shown it there.
   */
  add(person: string, question: ShownQuestion<To>, timeout: number): void {
    const expiry = setTimeout(() => this.take(person), timeout);
    // An open question must not keep a process alive. Outside Node the timer is a number.
    expiry.unref?.();
    this.#byPerson.set(person, { question, expiry });
    if (this.#byPerson.size <= MAX_SHOWN) return;
    // A twentieth at a time, because each new walk of a Map passes over all that were removed before.
    for (const oldest of this.#byPerson.keys()) {
      if (this.#byPerson.size <= MAX_SHOWN * 0.95) return;
      this.take(oldest);
    }
  }

  /** Forgets a person's question, and gives it. */
  take(person: string): ShownQuestion<To> | undefined {
    const { question, expiry } = this.#byPerson.get(person) ?? {};
    clearTimeout(expiry);
    this.#byPerson.delete(person);
    return question;
  }
}

/** Who can answer a question, and where. */
export const personKey = (channel: string, thread: string | undefined, userId: string | undefined): string =>
  JSON.stringify([channel, thread, userId]);
