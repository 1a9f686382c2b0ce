// Rates that cover many channels, such as all of a bot's messages.

/** At most `count` requests in any `per` milliseconds. */
export interface Rate {
  readonly count: number;
  readonly per: number;
}

/** A rate that all requests which name its `key` keep to together, whatever their channel. */
export interface SharedRate extends Rate {
  readonly key: string;
}

export const isRate = (rate: Rate): boolean =>
  Number.isSafeInteger(rate?.count) && rate.count > 0 && Number.isFinite(rate.per) && rate.per >= 0;

export const closingError = (delay: number): Error =>
  new Error(`the adapter is closing, and the rate limit lasts ${Math.ceil(delay / 1000)} s more`);

/** The channels that may wait for one rate. A broadcast has many more than people's commands have. */
const MAX_WAITING = { answer: 10_000, message: 100_000 };

type Priority = keyof typeof MAX_WAITING;

interface Limit {
  readonly rate: SharedRate;
  /** The requests that have a place and no answer yet. */
  active: number;
  /** When the others were answered, oldest first. Each keeps its place for `per` milliseconds from then. */
  readonly times: number[];
  readonly waiting: Record<Priority, { owner: object; resolve(): void; reject(error: Error): void }[]>;
  timer?: ReturnType<typeof setTimeout>;
}

/** Hands out the places of each rate, to answers first. A rate that is not in use takes no memory. */
export class SharedRates {
  readonly #limits = new Map<string, Limit>();
  #giveUpAt = Infinity;

  /** Whether less than that `part` of a rate is in use. */
  hasSpare({ key, count }: SharedRate, part: number): boolean {
    const limit = this.#limits.get(key);
    return !limit || limit.active + limit.times.length < count * part;
  }

  /** Waits for a place, which `release` gives back. */
  take(rate: SharedRate, priority: Priority, owner: object): Promise<void> {
    const limit = this.#limits.get(rate.key) ?? {
      rate,
      active: 0,
      times: [],
      waiting: { answer: [], message: [] },
    };
    this.#limits.set(rate.key, limit);
    return new Promise((resolve, reject) => {
      const most = MAX_WAITING[priority];
      if (limit.waiting[priority].length >= most) throw new Error(`${most} channels wait for a rate limit`);
      limit.waiting[priority].push({ owner, resolve, reject });
      this.#advance(limit);
    });
  }

  /** Moves the message that `owner` has waiting to the end of the answers' line. */
  promote({ key }: SharedRate, owner: object): void {
    const { answer = [], message = [] } = this.#limits.get(key)?.waiting ?? {};
    const index = message.findIndex((each) => each.owner === owner);
    if (index >= 0) answer.push(...message.splice(index, 1));
  }

  release({ key }: SharedRate): void {
    const limit = this.#limits.get(key)!;
    limit.active--;
    limit.times.push(performance.now());
    this.#advance(limit);
  }

  /** What would have to wait for more than `patience` milliseconds from now is rejected. */
  close(patience: number): void {
    this.#giveUpAt = Math.min(this.#giveUpAt, performance.now() + patience);
    for (const limit of this.#limits.values()) this.#advance(limit);
  }

  #advance(limit: Limit): void {
    const { rate, times, waiting } = limit;
    const now = performance.now();
    clearTimeout(limit.timer);
    while (times.length && times[0]! + rate.per <= now) times.shift();
    while (limit.active + times.length < rate.count) {
      const next = waiting.answer.shift() ?? waiting.message.shift();
      if (!next) break;
      limit.active++;
      next.resolve();
    }
    if (!times.length) return void (limit.active || this.#limits.delete(rate.key));
    const delay = times[0]! + rate.per - now;
    if (now + delay > this.#giveUpAt)
      for (const each of Object.values(waiting).flatMap((line) => line.splice(0)))
        each.reject(closingError(delay));
    limit.timer = setTimeout(() => this.#advance(limit), Math.ceil(delay));
    if (!waiting.answer.length && !waiting.message.length) limit.timer.unref?.();
  }
}
