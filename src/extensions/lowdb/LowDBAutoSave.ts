import type { Low } from "lowdb";
import { createMiddleware, fail, type Failed, type Next, type NextResult, type Wrap } from "../../index.js";
import { guard } from "./transactions/access.js";
import { databaseOf } from "./transactions/database.js";

/**
 * Saves what the later stages changed without a transaction, such as through an imported `db`, before their
 * success is reported. It takes no turn and rolls nothing back.
 *
 * @example pipeline.wrap(LowDBAutoSave(db)).pipe(Executor())
 */
export function LowDBAutoSave<Data>(db: Low<Data>): Wrap<unknown> {
  const database = databaseOf(db, "LowDBAutoSave()");
  guard(database);
  database.direct.enable();
  database.direct.autoSave = true;

  async function wrap(_: unknown, next: Next): Promise<NextResult | Failed> {
    // A surrounding transaction saves direct changes itself, and may yet be rolled back.
    if (database.current?.running) return next();
    if (!database.reader.loaded) await database.reader.loadFirst();
    const checkDetached = database.detached.startCheck(true);
    const { lastLoss } = database.direct;
    const result = await next();
    if (result.type !== "success") return result;
    try {
      checkDetached(database.root);
      await database.saveDirect(lastLoss);
      return result;
    } catch (error) {
      return fail(error);
    }
  }
  return createMiddleware(wrap, "LowDBAutoSave");
}
