import type { Low } from "lowdb";
import { createMiddleware, proceed, provide, type BuiltInStage, type Provided } from "../../index.js";
import { carriedBy } from "./transactions/access.js";
import { storeOf } from "./transactions/database.js";

/**
 * Provides `db`, and reads it once before the first run uses it. Nothing is locked, saved or rolled back.
 *
 * @example pipeline.pipe(LowDBExtension(db)).pipe(Executor()).pipe(LowDBSave())
 */
export function LowDBExtension<Data>(db: Low<Data>): BuiltInStage<unknown, Provided<{ db: Low<Data> }>> {
  const store = storeOf(db, "LowDBExtension()");
  const outcome = provide({ db });
  function stage(ctx: unknown): unknown {
    // Inside a transaction the context has the right `db` already.
    if (carriedBy(ctx, store)?.state === "open") return proceed();
    return store.loaded ? outcome : store.loadFirst().then(() => outcome);
  }
  return createMiddleware(stage, "LowDBExtension") as BuiltInStage<unknown, typeof outcome>;
}
