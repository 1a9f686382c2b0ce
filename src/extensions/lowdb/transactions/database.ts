import { AsyncLocalStorage } from "node:async_hooks";
import { Low } from "lowdb";
import { DirectChanges } from "../direct/direct-changes.js";
import { textOf } from "../persistence/first-read.js";
import type { Patch } from "../json/undo-log.js";
import { Loader } from "../persistence/reader.js";
import { Sections } from "../persistence/sections.js";
import { Strays } from "../direct/detached.js";
import type { Transaction } from "./transaction.js";
import { Turns } from "./mutex.js";
import { Writer, type Batch } from "../persistence/writer.js";

/** The transactions inside which the running code was started. */
const ambient = new AsyncLocalStorage<ReadonlyMap<Store, Transaction> | undefined>();
const stores = new WeakMap<object, Store>();

/** For the database's own methods, which must see the stored data and not the draft of whoever set them off. */
async function outside<Value>(task: () => Promise<Value>): Promise<Value> {
  return ambient.getStore() ? ambient.run(undefined, task) : task();
}

/** Whether the calling code has the turn of any database. */
export function isInOpenTransaction(): boolean {
  return [...(ambient.getStore()?.values() ?? [])].some(({ running }) => running?.state === "open");
}

/** What all the stages that were given one `Low` share: its first read, its queue and its writes. */
export class Store {
  /** Holds the stored data. */
  readonly holder: { data: unknown };
  readonly direct: DirectChanges;
  readonly strays = new Strays();
  readonly sections = new Sections();
  /** Whether the Low itself respects transactions. */
  guarded = false;
  readonly writer: Writer;
  readonly turns = new Turns();
  readonly #loader: Loader;
  #waitingWrites = 0;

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
    const self: object = ownFile ? Object.create(holder, { adapter: { get: () => db.adapter } }) : db;
    const save = (): Promise<void> => {
      const data = this.sections.join(holder.data);
      return write.call(data === holder.data ? self : Object.create(self, { data: { value: data } }));
    };
    const fetch = async (): Promise<unknown> => {
      // lowdb's read would put its result in the data's place for a moment, where other code could change it.
      if (read === Low.prototype.read) return (await db.adapter.read()) || holder.data;
      const held = holder.data;
      await read.call(self);
      const saved = holder.data;
      holder.data = held;
      return saved;
    };
    const load = async (): Promise<unknown> => {
      const saved = await outside(fetch);
      return this.guarded && saved !== holder.data ? this.sections.split(saved) : saved;
    };
    this.direct = new DirectChanges(holder, this.strays, ownFile);
    this.writer = new Writer(() => outside(save), this.direct);
    this.#loader = new Loader(holder, load, this.direct, this.writer);
    const method = (value: () => unknown): PropertyDescriptor => ({
      value,
      writable: true,
      configurable: true,
    });
    Object.defineProperties(db, {
      // A read by the user counts as the first one.
      read: method(() => this.#loader.load()),
      write: method(async () => {
        const text = textOf(db.data);
        this.direct.saved = undefined;
        await write.call(db);
        this.direct.saved = text;
      }),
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

  /** Resolves when the write or read under way has ended. Nothing is added to the writer until there is none. */
  get busy(): Promise<unknown> | undefined {
    return this.writer.writing ?? this.#loader.loading?.catch(() => undefined);
  }

  get loaded(): boolean {
    return this.#loader.loaded;
  }

  /** Reads the database when the changes of finished runs are on disk. The caller has the turn. */
  async load(keepUnsaved = this.direct.expected): Promise<void> {
    const { direct } = this;
    // Unsaved changes are told from the file's by what was saved last.
    if (keepUnsaved && this.loaded && direct.saved === undefined) {
      await this.saveDirect(direct.loss).catch(() => direct.dropped());
    }
    return this.#loader.reload(() => keepUnsaved || this.#waitingWrites > 0);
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

  /** Changes what is stored beside any transaction, and saves it. It takes no turn, so it can wait for no run. */
  async patch(change: () => Patch[]): Promise<void> {
    const { writer } = this;
    if (!this.loaded) await this.loadFirst();
    while (this.busy) await this.busy;
    const patches = change();
    if (!patches.length) return;
    const batch = writer.add(patches, false);
    writer.hurry();
    await batch.saved();
  }

  /** Writes the data even though no run has changed it. */
  async write(): Promise<void> {
    const { writer, direct } = this;
    const { loss } = direct;
    this.#waitingWrites++;
    try {
      // Taking back the runs' changes may take the caller's with them, so it shares their failure.
      while (this.busy) await (writer.pending?.patched ? writer.pending.saved() : this.busy);
    } finally {
      this.#waitingWrites--;
    }
    const batch = writer.add([], true);
    writer.hurry();
    await batch.saved();
    if (direct.loss !== loss) throw direct.loss!.error;
  }

  /** Resolves when the direct changes so far are on disk. `loss` is what `direct.loss` was when the run began. */
  async saveDirect(loss: unknown): Promise<void> {
    const { writer, direct } = this;
    if (!direct.possible) return;
    while (this.busy) await this.busy;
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
