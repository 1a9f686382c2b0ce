/** A connection's requests that have no answer yet. One that hangs would keep the process alive after `close`. */
export class OpenRequests {
  readonly #controllers = new Set<AbortController>();
  #isAborted = false;

  /** Gives the call a signal of its own. */
  async run<Value>(call: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
    if (this.#isAborted) throw new Error("the adapter is closed");
    const controller = new AbortController();
    this.#controllers.add(controller);
    return call(controller.signal).finally(() => this.#controllers.delete(controller));
  }

  /** Cuts them off, and lets no other start. */
  abort(): void {
    this.#isAborted = true;
    for (const controller of this.#controllers) controller.abort();
  }
}
