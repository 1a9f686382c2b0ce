import type { Low } from "lowdb";
import {
  cancel,
  CommandError,
  createMiddleware,
  fail,
  type BuiltInReason,
  type NextResult,
  type Wrap,
} from "../../index.js";
import { assertOptions } from "../../shared/options.js";
import { carriedBy, guard, viewOf } from "./transactions/access.js";
import { storeOf, type Store } from "./transactions/database.js";
import { MAX_QUEUE, transact } from "./transactions/transact.js";
import type { Transaction } from "./transactions/transaction.js";

const cannotPause =
  "inside LowDBTransaction, where every other run would wait too. Use confirm or .prompt(), which hold nothing, " +
  "or move the transaction to the `use` of the commands that do not ask, and call db.update() after the answer.";

const GIVEN_UP = new Set(["timeout", "aborted"]);

/** Options of `LowDBTransaction`. */
export interface LowDBTransactionOptions {
  /** Runs that may wait for the database, past which a run cancels with `queueFull`; 10,000 by default. */
  maxQueue?: number | undefined;
}

/** The transaction that a new one becomes part of. */
function parentFor(ctx: unknown, store: Store): Transaction | undefined {
  const carried = carriedBy(ctx, store)?.running;
  const current = store.current?.running;
  if (carried?.state === "open" || (carried && carried === current)) {
    const parent = current ?? carried;
    parent.assertOpen();
    return parent;
  }
  if (current?.state !== "open") return undefined;
  throw new Error(
    "A run inside a LowDBTransaction started another on the same database, and each would wait for the other. " +
      "Pass ctx.db on in the new run's context to make it part of the first, or start it when the first has ended.",
  );
}

/**
 * Provides `db` to one run at a time. A success is on disk before the wrap returns; a cancellation, an error or a
 * failed write leaves the data as it was, unless the run calls `keepChanges`.
 *
 * @example pipeline.wrap(LowDBTransaction(db)).wrap(Timeout(5000)).pipe(Executor())
 */
export function LowDBTransaction<Data>(
  db: Low<Data>,
  options: LowDBTransactionOptions = {},
): Wrap<unknown, { db: Low<Data> }, BuiltInReason<"queueFull" | "aborted">> {
  const store = storeOf(db, "LowDBTransaction()");
  assertOptions(options, "LowDBTransaction()", { maxQueue: "count" });
  const { maxQueue = MAX_QUEUE } = options;
  guard(store);
  store.direct.want();

  const wrap: ReturnType<typeof LowDBTransaction<Data>> = async (ctx, next, { signal }) => {
    let result: NextResult<{ db: Low<Data> }> | undefined;
    let wanted = true;
    const work = async (transaction: Transaction): Promise<boolean> => {
      result = await next({ db: viewOf<Data>(store, transaction) }, { cannotPause });
      // A Timeout inside answers without waiting for the command.
      const givenUp = result.type === "cancelled" && GIVEN_UP.has(result.data.reason.code);
      transaction.abandoned ||= givenUp;
      const refused =
        result.type === "error" ? result.data.error instanceof CommandError : result.type === "cancelled";
      const keep = refused && !givenUp && transaction.keepsRefusal;
      // The refusal goes on to the outer transaction, which would take the changes back.
      if (keep && transaction.parent) transaction.parent.keepsRefusal = true;
      return (wanted = keep || result.type === "success");
    };
    try {
      const refusal = await transact(store, work, { parent: parentFor(ctx, store), signal, maxQueue });
      return refusal && wanted ? cancel(refusal) : result!;
    } catch (error) {
      // An answer may rest on changes that were lost with the write, but a fault of the run's own is not hidden.
      return result?.type === "error" && !(result.data.error instanceof CommandError) ? result : fail(error);
    }
  };
  return createMiddleware(wrap, "LowDBTransaction");
}
