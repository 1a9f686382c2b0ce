import { AsyncLocalStorage } from "node:async_hooks";
import type { Low } from "lowdb";
import { DirectChanges } from "./direct.js";
import type { Patch } from "./journal.js";
import { Loader } from "./loader.js";
import { Strays, type StrayCheck } from "./strays.js";
import type { Transaction } from "./transaction.js";
import { Turns } from "./turns.js";
import { Writer, type Batch } from "./writer.js";

/** The transactions inside which the running code was started. */
const ambient = new AsyncLocalStorage<ReadonlyMap<Store, Transaction> | undefined>();
const stores = new WeakMap<object, Store>();

/** For the database's own methods, which must see the stored data and not the draft of whoever set them off. */
async function outside(task: () => Promise<void>): Promise<void> {
  return ambient.getStore() ? ambient.run(undefined, task) : task();
}

/** What all the stages that were given one `Low` share: its first read, its queue and its writes. */
export class Store {
  /** Holds the stored data. */
  readonly holder: { data: unknown };
  readonly direct: DirectChanges;
  readonly strays: Strays;
  readonly writer: Writer;
  readonly turns = new Turns();
  readonly #loader: Loader;

  /** `ownFile`: `openJsonDatabase` made the Low, and has shown its data to nobody. */
  constructor(
    readonly db: Low<unknown>,
    ownFile: boolean,
  ) {
    const { read, write } = db;
    const holder = (this.holder = { data: db.data });
    const lead = (to: () => { data: unknown }): PropertyDescriptor => ({
      get: () => to().data,
      set: (data: unknown) => void (to().data = data),
      enumerable: true,
      configurable: true,
    });
    // Our own Low tells when its data is handed out. The user's keeps its data until it is guarded.
    if (ownFile)
      Object.defineProperty(
        db,
        "data",
        lead(() => this.expose()),
      );
    else
      Object.defineProperty(
        holder,
        "data",
        lead(() => db),
      );
    // What lowdb's own methods do with the data hands it to no user.
    const self: unknown = ownFile ? Object.defineProperty(holder, "adapter", { get: () => db.adapter }) : db;
    this.direct = new DirectChanges(holder, ownFile);
    this.strays = new Strays(holder, () => {
      const transaction = this.current?.running;
      return transaction?.state === "open" ? transaction.touched : undefined;
    });
    this.writer = new Writer(() => outside(() => write.call(self)), this.direct);
    this.#loader = new Loader(holder, () => outside(() => read.call(self)), this.direct, this.strays);
    // A read by the user counts as the first one.
    Object.defineProperty(db, "read", {
      value: () => this.#loader.load(),
      writable: true,
      configurable: true,
    });
  }

  /** The holder, for code that is in no transaction. */
  expose(): { data: unknown } {
    this.direct.expose(!this.writer.pending);
    return this.holder;
  }

  /** The transaction that the calling code belongs to. What a successful run left running belongs to none. */
  get current(): Transaction | undefined {
    let transaction = ambient.getStore()?.get(this);
    while (transaction?.state === "kept") transaction = transaction.parent;
    return transaction;
  }

  /** Calls `work` so that all it starts belongs to the transaction. */
  enter<Value>(transaction: Transaction, work: (transaction: Transaction) => Value): Value {
    return ambient.run(new Map(ambient.getStore()).set(this, transaction), work, transaction);
  }

  /** Call it when a run starts, and what it gives when the run has succeeded. */
  markStrays(): StrayCheck {
    if (this.direct.possible) this.strays.findReplaced();
    return this.strays.mark();
  }

  get loaded(): boolean {
    return this.#loader.loaded;
  }

  /** Reads the database when the changes of finished runs are on disk. The caller has the turn. */
  load(): Promise<void> {
    return this.#loader.load(() => this.writer.flush());
  }

  loadFirst(writing = false): Promise<void> {
    return this.#loader.loadFirst(writing);
  }

  /** Runs `task` after the runs that are waiting, when all their changes are on disk. */
  async alone(task: () => Promise<void>): Promise<void> {
    await this.turns.take();
    try {
      await this.writer.flush();
      await task();
    } finally {
      this.turns.pass();
    }
  }

  /** Changes the stored data beside any transaction, and saves it. It takes no turn, so it can wait for no run. */
  async patch(change: (data: unknown) => Patch[]): Promise<void> {
    const { writer } = this;
    if (!this.loaded) await this.loadFirst();
    for (let busy; (busy = writer.writing ?? this.#loader.loading);) await busy.catch(() => undefined);
    const patches = change(this.holder.data);
    if (!patches.length) return;
    const batch = writer.add(patches, false);
    writer.hurry();
    await batch.saved();
  }

  /** Resolves when the direct changes so far are on disk. `loss` is what `direct.loss` was when the run began. */
  async saveDirect(loss: unknown): Promise<void> {
    const { writer, direct } = this;
    if (!direct.possible) return;
    while (writer.writing) await writer.writing;
    const batch = writer.add([], false);
    writer.hurry();
    await this.directSaved(batch, loss);
  }

  /** Unlike `batch.saved()`, it is not failed by the loss of other runs' changes. */
  async directSaved(batch: Batch | undefined, loss: unknown): Promise<void> {
    await batch?.settled;
    if (batch?.failedDirect) throw batch.failure!.error;
    if (this.direct.loss !== loss) throw this.direct.loss!.error;
  }
}

/** The store of a database. `owner` names the caller in the error for anything else. */
export function storeOf<Data>(given: Low<Data>, owner: string, ownFile = false): Store {
  // From here on the type of the data does not matter.
  const db = given as Low<unknown>;
  if (typeof db?.read !== "function" || typeof db.write !== "function" || !("data" in db)) {
    const fix =
      typeof (db as { then?: unknown } | undefined)?.then === "function"
        ? "await the database first"
        : "give it a Low, such as await openJsonDatabase(path, defaults)";
    throw new TypeError(`${owner}: ${fix}.`);
  }
  if (!stores.has(db)) stores.set(db, new Store(db, ownFile));
  return stores.get(db)!;
}
