import type { Low } from "lowdb";
import { createMiddleware, proceed, provide, type BuiltInStage, type Provided } from "../../index.js";
import { transactionIn } from "./transactions/access.js";
import { databaseOf } from "./transactions/database.js";

/**
 * Provides `db`, and reads it once before the first run uses it. Nothing is locked, saved or rolled back.
 *
 * @example pipeline.pipe(LowDBExtension(db)).pipe(Executor()).pipe(LowDBSave())
 */
export function LowDBExtension<Data>(db: Low<Data>): BuiltInStage<unknown, Provided<{ db: Low<Data> }>> {
  const database = databaseOf(db, "LowDBExtension()");
  const outcome = provide({ db });
  function stage(ctx: unknown): unknown {
    // Inside a transaction the context has the right `db` already.
    if (transactionIn(ctx, database)?.state === "open") return proceed();
    return database.reader.loaded ? outcome : database.reader.loadFirst().then(() => outcome);
  }
  return createMiddleware(stage, "LowDBExtension") as BuiltInStage<unknown, typeof outcome>;
}
