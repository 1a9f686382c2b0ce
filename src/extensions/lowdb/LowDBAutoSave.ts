import type { Low } from "lowdb";
import { createMiddleware, fail, type Failed, type Next, type NextResult, type Wrap } from "../../index.js";
import { guard } from "./transactions/access.js";
import { storeOf } from "./transactions/database.js";

/**
 * Saves what the later stages changed without a transaction, such as through an imported `db`, before their
 * success is reported. It takes no turn and rolls nothing back.
 *
 * @example pipeline.wrap(LowDBAutoSave(db)).pipe(Executor())
 */
export function LowDBAutoSave<Data>(db: Low<Data>): Wrap<unknown> {
  const store = storeOf(db, "LowDBAutoSave()");
  guard(store);
  store.direct.want();
  store.direct.expected = true;

  async function wrap(_: unknown, next: Next): Promise<NextResult | Failed> {
    // A transaction around it does the same, and may yet be rolled back.
    if (store.current?.running) return next();
    if (!store.loaded) await store.loadFirst();
    const [assertNoStrays, { loss }] = [store.strays.mark(true), store.direct];
    const result = await next();
    if (result.type !== "success") return result;
    try {
      assertNoStrays(store.holder);
      await store.saveDirect(loss);
      return result;
    } catch (error) {
      return fail(error);
    }
  }
  return createMiddleware(wrap, "LowDBAutoSave");
}
