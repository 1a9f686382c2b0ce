// A command reaches the data through `ctx.db`, or through the Low itself if it has imported that.
// Inside a run, both lead to that run's transaction.
import type { Low } from "lowdb";
import { holdChecks } from "../../../shared/cannot-wait.js";
import { forwardData, isInOpenTransaction, method, type Database } from "./database.js";
import { MAX_QUEUE, transact } from "./transact.js";
import type { Transaction } from "./transaction.js";

/** What the `ctx.db` of a run is bound to. It has this in its field `pipecmdBinding`. */
interface Binding {
  readonly database: Database;
  transaction(): Transaction;
}

/** The members of a Low that act in the transaction which `find` gives. Without one, they act on the stored data. */
function membersFor(database: Database, find: () => Transaction | undefined): PropertyDescriptorMap {
  function openTransaction(): Transaction | undefined {
    const found = find();
    const own = found?.running;
    const transaction = own ?? database.current?.running;
    // The `db` of a finished run must not join another run that happens to use it.
    if (transaction && !own) found!.assertOpen();
    transaction?.assertOpen();
    return transaction;
  }
  async function read(): Promise<void> {
    const transaction = openTransaction();
    if (!transaction) return database.runExclusive(() => database.load());
    // The run wants what is in the file. It does not mean to drop the unsaved changes of other code.
    await database.load(true);
    transaction.rebase();
  }
  async function write(): Promise<void> {
    const transaction = openTransaction();
    if (transaction) transaction.mustWrite = true;
    else await database.write();
  }
  async function update(change: (data: unknown) => unknown): Promise<void> {
    const transaction = openTransaction();
    if (transaction) return void (await change(transaction.data));
    const work = async (own: Transaction): Promise<boolean> => {
      await change(own.data);
      return (own.mustWrite = true);
    };
    if (await transact(database, work, { maxQueue: MAX_QUEUE })) {
      throw new Error(`db.update() was refused: ${MAX_QUEUE} runs are waiting already.`);
    }
  }
  const data = forwardData(() => find() ?? database.expose());
  return { data, read: method(read), write: method(write), update: method(update) };
}

/** Stops `ctx.ask` inside `db.update()`, and inside a transaction in a pipeline that a command executes itself. */
function whatIsHeld(): string | undefined {
  if (!isInOpenTransaction()) return undefined;
  return (
    "inside db.update() or a LowDBTransaction, where every other run would wait too. " +
    "Ask first, and then change the data."
  );
}

/** Makes the Low itself respect transactions. */
export function guard(database: Database): void {
  if (database.guarded) return;
  database.guarded = true;
  holdChecks().add(whatIsHeld);
  const { db, root, sections } = database;
  sections.takeFrom(root.data);
  Object.defineProperty(root, "data", { value: root.data, writable: true, enumerable: true });
  const members = membersFor(database, () => database.current);
  Object.defineProperties(db, members);
}

/** Makes the `db` for a run's context. It stays bound to that run's transaction, whoever uses it and when. */
export function bindDb<Data>(database: Database, own: Transaction): Low<Data> {
  function find(transaction = own): Transaction {
    const { parent, state } = transaction;
    // The context outlives a nested transaction. The stages after it carry on in the outer one.
    const ended = state === "committed" || (state === "rolledBack" && database.current === parent);
    return parent && ended ? find(parent) : transaction;
  }
  const binding: Binding = { database, transaction: find };
  return Object.create(database.db, { ...membersFor(database, find), pipecmdBinding: { value: binding } });
}

/** The binding of a run's `db`. Any other value has none. */
export const bindingOf = (db: unknown): Binding | undefined =>
  (db as { pipecmdBinding?: Binding } | undefined)?.pipecmdBinding;

/** The transaction on this database that `ctx.db` is bound to, if there is one. */
export function transactionIn(ctx: unknown, database: Database): Transaction | undefined {
  const binding = bindingOf((ctx as { db?: unknown } | undefined)?.db);
  return binding?.database === database ? binding.transaction() : undefined;
}
