// The two ways to a guarded database: the `db` of a run's context, and the Low itself, which a command may have
// imported. Inside a run, both lead to that run's transaction.
import type { Low } from "lowdb";
import { holdChecks } from "../../../shared/cannot-wait.js";
import { isInOpenTransaction, type Store } from "./database.js";
import { MAX_QUEUE, transact } from "./transact.js";
import type { Transaction } from "./transaction.js";

type Change = (data: unknown) => unknown;

const VIEW = Symbol("view");

/** What a run's `db` knows about itself. */
interface View {
  [VIEW]?: { store: Store; find(): Transaction };
}

/** The members of a Low that act for the transaction which `find` gives, or else for code outside any run. */
function members(store: Store, find: () => Transaction | undefined): PropertyDescriptorMap {
  const running = (): Transaction | undefined => {
    const found = find();
    const own = found?.running;
    const transaction = own ?? store.current?.running;
    // What a finished run left behind does not join a run that happens to call it.
    if (transaction && !own) found!.assertOpen();
    transaction?.assertOpen();
    return transaction;
  };
  const methods = {
    async read(): Promise<void> {
      const transaction = running();
      if (!transaction) return store.alone(() => store.load());
      // The run asks for what is in the file, not to drop what other code has changed.
      await store.load(true);
      transaction.lookAgain();
    },
    async write(): Promise<void> {
      const transaction = running();
      if (transaction) return void (transaction.mustWrite = true);
      if (!store.loaded) await store.loadFirst(true);
      await store.write();
    },
    async update(change: Change): Promise<void> {
      const transaction = running();
      if (transaction) return void (await change(transaction.data));
      const work = async (own: Transaction): Promise<boolean> => {
        await change(own.data);
        return (own.mustWrite = true);
      };
      if (await transact(store, work, { maxQueue: MAX_QUEUE })) {
        throw new Error(`db.update() was refused: ${MAX_QUEUE} runs are waiting already.`);
      }
    },
  };
  return {
    data: {
      get: () => (find() ?? store.expose()).data,
      set: (data: unknown) => void ((find() ?? store.expose()).data = data),
      enumerable: true,
      configurable: true,
    },
    read: { value: methods.read, writable: true, configurable: true },
    write: { value: methods.write, writable: true, configurable: true },
    update: { value: methods.update, writable: true, configurable: true },
  };
}

/** Finds what the stages of a run do not show: `db.update()`, and a pipeline that a command executes by itself. */
function whatIsHeld(): string | undefined {
  if (!isInOpenTransaction()) return undefined;
  return (
    "inside db.update() or a LowDBTransaction, where every other run would wait too. " +
    "Ask first, and then change the data."
  );
}

/** Makes the Low itself respect transactions. */
export function guard(store: Store): void {
  if (store.guarded) return;
  store.guarded = true;
  holdChecks().add(whatIsHeld);
  store.sections.takeFrom(store.holder.data);
  Object.defineProperty(store.holder, "data", { value: store.holder.data, writable: true, enumerable: true });
  Object.defineProperties(
    store.db,
    members(store, () => store.current),
  );
}

/** The `db` for a run's context. It stays bound to that run, whoever calls it and when. */
export function viewOf<Data>(store: Store, own: Transaction): Low<Data> {
  function find(transaction = own): Transaction {
    const { parent, state } = transaction;
    // The context outlives a nested transaction, and the stages after it carry on in the outer one.
    const over = state === "kept" || (state === "dropped" && store.current === parent);
    return parent && over ? find(parent) : transaction;
  }
  return Object.create(store.db, { ...members(store, find), [VIEW]: { value: { store, find } } });
}

/** The store behind a run's `db`. */
export const storeBehind = (db: unknown): Store | undefined => (db as View | undefined)?.[VIEW]?.store;

/** The transaction on this store that a context carries as its `db`. */
export function carriedBy(ctx: unknown, store: Store): Transaction | undefined {
  const view = (ctx as { db?: View } | undefined)?.db?.[VIEW];
  return view?.store === store ? view.find() : undefined;
}
