import type { Low } from "lowdb";
import { carriedBy, storeBehind } from "./transactions/access.js";
import { storeOf } from "./transactions/database.js";

/**
 * Has the run's transaction saved even if the run is refused, by a `CommandError` or a cancellation. Any other
 * error, a timeout and an abort still roll it back.
 *
 * @example ctx.db.data.wrongGuesses++; keepChanges(ctx.db); throw new CommandError("Wrong.");
 */
export function keepChanges<Data>(db: Low<Data>): void {
  const store = storeBehind(db) ?? storeOf(db, "keepChanges()");
  const transaction = carriedBy({ db }, store) ?? store.current;
  if (!transaction) {
    throw new Error(
      "keepChanges() found no transaction. Call it in a run inside .wrap(LowDBTransaction(db)).",
    );
  }
  transaction.assertOpen();
  transaction.keepsRefusal = true;
}
