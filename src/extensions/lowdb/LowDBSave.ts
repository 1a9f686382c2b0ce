import { createMiddleware, proceed, type Proceeded } from "../../index.js";

type Needs = { db: { write(): unknown } };

/**
 * Writes the context's `db`, and goes on when that is done. Inside a `LowDBTransaction` the write is left to
 * the end of the transaction, which may yet be rolled back.
 *
 * @example pipeline.pipe(LowDBExtension(db)).pipe(Executor()).pipe(LowDBSave())
 */
export function LowDBSave(...unexpected: []): (ctx: Needs) => Promise<Proceeded> {
  if (unexpected.length) throw new TypeError("LowDBSave(): give it nothing; it writes the context's db.");
  async function save(ctx: Needs): Promise<Proceeded> {
    if (typeof ctx?.db?.write !== "function") {
      throw new TypeError("LowDBSave found no db in the context. Add .pipe(LowDBExtension(db)) before it.");
    }
    await ctx.db.write();
    return proceed();
  }
  return createMiddleware<typeof save>(save, "LowDBSave");
}
