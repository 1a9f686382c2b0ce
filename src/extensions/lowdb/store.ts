import { AsyncLocalStorage } from "node:async_hooks";
import type { Low } from "lowdb";
import { onAbort } from "../../shared/abort.js";
import { reconcile, textOf } from "./first-read.js";
import { Transaction } from "./transaction.js";
import { Turns, type Refusal } from "./turns.js";
import { Writer, type Batch } from "./writer.js";

/** Runs that may wait for their turn, unless the wrap says otherwise. */
export const MAX_QUEUE = 10_000;

/** The transactions inside which the running code was started. */
const ambient = new AsyncLocalStorage<ReadonlyMap<Store, Transaction> | undefined>();
const stores = new WeakMap<object, Store>();

/** For the database's own methods, which must see the stored data and not the draft of whoever set them off. */
async function outside(task: () => Promise<void>): Promise<void> {
  return ambient.getStore() ? ambient.run(undefined, task) : task();
}

interface Terms {
  parent?: Transaction | undefined;
  signal?: AbortSignal | undefined;
  maxQueue: number;
}

/** What all the stages that were given one `Low` share: its first read, its queue and its writes. */
export class Store {
  /** Holds the data once transactions guard the database. */
  readonly holder: { data: unknown } = { data: undefined };
  readonly writer: Writer;
  loaded = false;
  readonly #read: () => Promise<void>;
  /** The data as the first stage was given it, until it has been read. */
  #given: string | undefined;
  readonly #turns = new Turns();
  #loading: Promise<void> | undefined;

  constructor(readonly db: Low<unknown>) {
    const { read, write } = db;
    this.#read = () => read.call(db);
    this.writer = new Writer(() => outside(() => write.call(db)));
    this.#given = textOf(db.data);
    // A read by the user counts as the first one.
    Object.defineProperty(db, "read", { value: () => this.load(), writable: true, configurable: true });
  }

  /** The transaction that the calling code belongs to. What a successful run left running belongs to none. */
  get current(): Transaction | undefined {
    let transaction = ambient.getStore()?.get(this);
    while (transaction?.state === "kept") transaction = transaction.parent;
    return transaction;
  }

  /** Reads the database. Callers share a read in progress. */
  load(read = this.#read): Promise<void> {
    return (this.#loading ??= outside(read)
      .then(() => {
        this.loaded = true;
        this.#given = undefined;
      })
      .finally(() => (this.#loading = undefined)));
  }

  /** The read that nobody asked for, before the first run or write. It keeps what start-up code has changed. */
  loadFirst(writing = false): Promise<void> {
    return this.load(async () => {
      const held = this.db.data;
      await this.#read();
      const saved = this.db.data;
      // It stays so if the two cannot be joined.
      this.db.data = held;
      this.db.data = reconcile(this.#given, held, saved, writing);
    });
  }

  /** Runs `task` after the runs that are waiting, when all their changes are on disk. */
  async alone(task: () => Promise<void>): Promise<void> {
    await this.#turns.take();
    try {
      this.writer.hurry();
      await this.writer.pending?.settled;
      // Calls of db.write() that were waiting for that write have the next one.
      await this.writer.pending?.settled;
      await task();
    } finally {
      this.#turns.pass();
    }
  }

  /**
   * Gives `work` a transaction when its turn comes, and keeps the changes if it resolves to true. Resolves when
   * all that it changed or read is on disk, or at once to the reason why it was not carried out.
   */
  async transact(
    work: (transaction: Transaction) => Promise<boolean>,
    { parent, signal, maxQueue }: Terms,
  ): Promise<Refusal | undefined> {
    const { writer } = this;
    const turns = parent?.turns ?? this.#turns;
    const refusal = await turns.take(maxQueue, signal);
    if (refusal) return refusal;

    const transaction = new Transaction(this.holder, writer, parent);
    let holding = true;
    let succeeded = false;
    let unwatch: (() => void) | undefined;
    let batch: Batch | undefined;
    const leave = (): void => {
      if (!holding) return;
      holding = false;
      unwatch?.();
      if (!succeeded) {
        transaction.abandoned ||= !!signal?.aborted;
        transaction.drop(signal?.reason);
      }
      turns.pass();
      if (!this.#turns.taken) writer.hurry();
    };

    try {
      if (!this.loaded) await this.loadFirst();
      // A run that started now would be lost with the write, if that failed.
      while (!parent && writer.writing) await writer.writing;
      if (signal?.aborted) return "aborted";
      // An abandoned run can reach only its own draft, so the next one need not wait for it to stop.
      unwatch = onAbort(signal, leave);
      const inside = new Map(ambient.getStore()).set(this, transaction);
      const wanted = await ambient.run(inside, work, transaction);
      if (!holding) return "aborted";

      batch = transaction.seen;
      if (wanted) {
        while (!parent && writer.writing) await writer.writing;
        if (!holding) return "aborted";
        if (batch?.failure) throw batch.failure.error;
        batch = this.#commit(transaction) ?? batch;
        succeeded = true;
      }
    } finally {
      leave();
    }
    try {
      await batch?.saved();
    } catch (error) {
      transaction.drop();
      throw error;
    }
    return undefined;
  }

  #commit(transaction: Transaction): Batch | undefined {
    const { parent, mustWrite } = transaction;
    const patches = transaction.keep();
    if (!parent) return patches.length || mustWrite ? this.writer.add(patches, mustWrite) : undefined;
    parent.mustWrite ||= mustWrite;
    return undefined;
  }
}

/** The store of a database. `owner` names the caller in the error for anything else. */
export function storeOf<Data>(given: Low<Data>, owner: string): Store {
  // From here on the type of the data does not matter.
  const db = given as Low<unknown>;
  if (typeof db?.read !== "function" || typeof db.write !== "function" || !("data" in db)) {
    const fix =
      typeof (db as { then?: unknown } | undefined)?.then === "function"
        ? "await the database first"
        : "give it a Low, such as await openJsonDatabase(path, defaults)";
    throw new TypeError(`${owner}: ${fix}.`);
  }
  if (!stores.has(db)) stores.set(db, new Store(db));
  return stores.get(db)!;
}
