import { assert, assertOptions } from "../../shared/options.js";
import { Deadlines } from "./deadlines.js";
import { Pacer, type Limits, type RequestOptions } from "./pacing.js";
import { createRefusalLine, type RefusalLine } from "./refusals.js";
import { Room } from "./room.js";
import { isRate, SharedRates, type Rate } from "./shared-rates.js";

/** Options of `createSendQueue`. */
export interface SendQueueOptions {
  /** The messages that may wait in one channel, and apart from them the refusals; 100 by default. */
  maxQueue?: number | undefined;
  /** `false` starts each task at once, for a client that orders its requests itself. Paced ones still take turns. */
  ordered?: boolean | undefined;
  /** The rates that a channel must keep to. None by default, as for a client that paces itself. */
  pace?: ((channel: string) => readonly Rate[]) | undefined;
  /** The milliseconds after which to try again, if the error is a rate limit: five times, five minutes at most. */
  retryAfter?: ((error: unknown) => number | undefined) | undefined;
  /** The milliseconds after which an unanswered request fails. By default a minute, and ten seconds once closed. */
  requestTimeout?: number | undefined;
}

/** Has the channel to itself until it settles. Each call that it makes through `request` is paced and retried. */
export type Task<Value> = (
  request: <Answer>(call: () => Answer) => Promise<Awaited<Answer>>,
) => Promise<Value>;

/** Sends to each channel in order. `channel` is any key, and is named in errors. */
export interface SendQueue {
  /** Runs a task after the channel's earlier ones. Rejects at once if its `size` messages (1 by default) do not fit. */
  add<Value>(channel: string, task: Task<Value>, size?: number): Promise<Value>;
  /** Like `add`, but answers may pass it, and it gives nothing if the user's next refusal took its place. */
  addRefusal<Value>(
    channel: string,
    userId: string,
    task: Task<Value>,
    size?: number,
  ): Promise<Value | undefined>;
  /** From now on a channel waits five seconds in all for rate limits. A request that needs longer rejects. */
  close(): void;
}

/** Whose a task is. */
interface Claim {
  readonly user?: string | undefined;
  /** Whether it was promised room, and so enters a full channel too. */
  readonly isReserved?: boolean | undefined;
}

interface Lane {
  readonly pacer: Pacer;
  /** Those that have started, and those that wait. */
  tasks: number;
  /** Whether a task has the turn. */
  isBusy: boolean;
  readonly waiting: { readonly user: string | undefined; start(): void }[];
  /** Without `ordered`: the latest paced request. */
  last: Promise<unknown>;
  expiry?: ReturnType<typeof setTimeout>;
}

const OWNER = "createSendQueue()";
/** The milliseconds that one channel may still spend waiting once its queue is closed. */
const CLOSING_WAIT = 5000;
/** How many more tasks than another user one may have waiting, before the other's next one passes the rest. */
const MAX_LEAD = 3;

/** Where a user's next task joins those that wait: after all of their own, and before a flood of another's. */
function placeIn({ waiting }: Lane, user: string | undefined): number {
  if (waiting.at(-1)?.user === user) return waiting.length;
  const counts = new Map<string | undefined, number>();
  let place: number | undefined;
  waiting.forEach((each, index) => {
    const count = (counts.get(each.user) ?? 0) + 1;
    counts.set(each.user, count);
    if (each.user === user) place = undefined;
    else if (count > (counts.get(user) ?? 0) + MAX_LEAD) place ??= index;
  });
  return place ?? waiting.length;
}

/** A `SendQueue`, with what only a host needs: users' shares, and an end to all waiting. */
export class Queue {
  readonly #lanes = new Map<string, Lane>();
  readonly #maxQueue: number;
  readonly #room: Room;
  readonly #limits: Limits;
  readonly #refusals: RefusalLine;
  /** For the users who flood a channel, whose refusals wait behind their own answers. */
  readonly #lateRefusals: RefusalLine;
  #patience = Infinity;

  constructor(private readonly options: SendQueueOptions = {}) {
    assertOptions(options, OWNER, {
      maxQueue: "count",
      ordered: "boolean",
      pace: "function",
      retryAfter: "function",
      requestTimeout: "delay",
    });
    const { maxQueue = 100, retryAfter, requestTimeout } = options;
    this.#maxQueue = maxQueue;
    this.#room = new Room(maxQueue);
    this.#limits = { sharedRates: new SharedRates(), deadlines: new Deadlines(requestTimeout), retryAfter };
    this.#refusals = createRefusalLine(maxQueue);
    this.#lateRefusals = createRefusalLine(maxQueue);
  }

  add<Value>(channel: string, task: Task<Value>, given?: number, claim: Claim = {}): Promise<Value> {
    const { user, isReserved } = claim;
    const size = given ?? 1;
    if (isReserved ? size <= this.#maxQueue : this.#room.fits(channel, user, size))
      return this.#enter(channel, task, size, user);
    const total = this.#room.total(channel) + size;
    return this.#refuse(
      channel,
      given === undefined ? "too many wait" : `it would make ${total} messages wait`,
    );
  }

  addRefusal<Value>(channel: string, user: string, task: Task<Value>, size = 1): Promise<Value | undefined> {
    if (size > this.#maxQueue) return this.#refuse(channel, `it would make ${size} messages wait`);
    const own = this.#lanes.get(channel)?.waiting.filter((each) => each.user === user).length ?? 0;
    const line = own > MAX_LEAD ? this.#lateRefusals : this.#refusals;
    return line(channel, user, () => this.#enter(channel, task, 0, user));
  }

  hasRoom(channel: string, user: string | undefined): boolean {
    return this.#room.fits(channel, user, 1);
  }

  /** Counts one answer among those that wait, until the function that it gives is called. */
  reserve(channel: string, user: string | undefined): () => void {
    return this.#room.take(channel, user, 1);
  }

  /** From now on a channel waits `patience` milliseconds in all for rate limits. */
  close(patience = CLOSING_WAIT): void {
    this.#patience = Math.min(this.#patience, patience);
    this.#limits.deadlines.close();
    this.#limits.sharedRates.close(patience);
    for (const { pacer } of this.#lanes.values()) pacer.close(patience);
  }

  /** Fails every request that is open, that waits, or that comes later. */
  abort(): void {
    this.#limits.deadlines.abort();
    this.close(0);
  }

  #open(channel: string): Lane {
    const rates = this.options.pace?.(channel) ?? [];
    assert(Array.isArray(rates) && rates.every(isRate), OWNER, "pace must give a list of { count, per }");
    const pacer = new Pacer(rates, this.#limits, () => lane.waiting.some(({ user }) => user !== undefined));
    const lane: Lane = { pacer, tasks: 0, isBusy: false, waiting: [], last: Promise.resolve() };
    lane.pacer.close(this.#patience);
    this.#lanes.set(channel, lane);
    return lane;
  }

  #retire(channel: string, lane: Lane): void {
    const delay = lane.pacer.remembersFor;
    if (delay <= 0) return void this.#lanes.delete(channel);
    lane.expiry = setTimeout(() => this.#lanes.delete(channel), Math.ceil(delay));
    lane.expiry.unref?.();
  }

  /** A pacer makes one request at a time, so tasks that run side by side take turns at it. */
  #requestIn(lane: Lane, passTurn: () => void): Pacer["request"] {
    const { ordered = true, pace, retryAfter } = this.options;
    if (ordered || !(pace || retryAfter))
      return (call, options) => lane.pacer.request(call, options, passTurn);
    return <Answer>(call: () => Answer, options?: RequestOptions): Promise<Awaited<Answer>> => {
      const answer = lane.last.then(() => lane.pacer.request(call, options));
      lane.last = answer.catch(() => undefined);
      return answer;
    };
  }

  async #enter<Value>(channel: string, task: Task<Value>, size: number, user?: string): Promise<Value> {
    const lane = this.#lanes.get(channel) ?? this.#open(channel);
    const leave = this.#room.take(channel, user, size);
    clearTimeout(lane.expiry);
    const isNext = !lane.isBusy || this.options.ordered === false;
    lane.tasks++;
    lane.isBusy = true;
    if (user !== undefined) lane.pacer.hurry();
    await (isNext ||
      new Promise<void>((start) => lane.waiting.splice(placeIn(lane, user), 0, { user, start })));
    let hasTurn = true;
    const passTurn = (): void => {
      if (!hasTurn) return;
      hasTurn = false;
      lane.isBusy = lane.waiting.length > 0;
      lane.waiting.shift()?.start();
    };
    try {
      return await task(this.#requestIn(lane, passTurn));
    } finally {
      leave();
      passTurn();
      if (--lane.tasks === 0) this.#retire(channel, lane);
    }
  }

  #refuse(channel: string, why: string): Promise<never> {
    const message = `A reply in ${channel} was not sent: ${why}, and maxQueue is ${this.#maxQueue}.`;
    return Promise.reject(new Error(message));
  }
}

/** Makes the queues of a connection. A channel that is idle, and past its rate limits, takes no memory. */
export function createSendQueue(options: SendQueueOptions = {}): SendQueue {
  const queue = new Queue(options);
  return {
    add: (channel, task, size) => queue.add(channel, task, size),
    addRefusal: queue.addRefusal.bind(queue),
    close: () => queue.close(),
  };
}
