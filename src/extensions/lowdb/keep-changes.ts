import type { Low } from "lowdb";
import { bindingOf } from "./transactions/access.js";
import { databaseOf } from "./transactions/database.js";

/**
 * Saves the run's transaction even if a `CommandError` or a cancellation refuses the run.
 * Any other error, a timeout and an abort still roll it back.
 *
 * @example ctx.db.data.wrongGuesses++; keepChanges(ctx.db); throw new CommandError("Wrong.");
 */
export function keepChanges<Data>(db: Low<Data>): void {
  const transaction = bindingOf(db)?.transaction() ?? databaseOf(db, "keepChanges()").current;
  if (!transaction) {
    throw new Error(
      "keepChanges() found no transaction. Call it in a run inside .wrap(LowDBTransaction(db)).",
    );
  }
  transaction.assertOpen();
  transaction.commitsOnRefusal = true;
}
