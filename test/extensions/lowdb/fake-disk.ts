import { setImmediate as tick } from "node:timers/promises";
import { Low } from "lowdb";
import { createPipeline, proceed } from "pipecmd";
import { LowDBTransaction } from "pipecmd/lowdb";

export async function until(condition) {
  const deadline = Date.now() + 30_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Still waiting for ${condition}`);
    await tick();
  }
}

/** A Low whose adapter takes the data only at the end of a write, and calls `disk.before` first. */
export function fakeDisk(initial) {
  const disk = {
    text: JSON.stringify(initial),
    reads: 0,
    writes: 0,
    before: undefined as undefined | ((count: number) => unknown),
    get data() {
      return JSON.parse(disk.text);
    },
  };
  const adapter = {
    read: async () => (disk.reads++, await tick(), disk.data),
    async write(data) {
      disk.writes++;
      await disk.before?.(disk.writes);
      await tick();
      disk.text = JSON.stringify(data);
    },
  };
  return { disk, db: new Low<any>(adapter, {}) };
}

/** The stage that runs a context's `work`. */
export const work = async (ctx, run) => (await ctx.work(ctx.db.data, ctx, run)) ?? proceed();

/** `run(fn)` calls `fn(data, ctx)` in a transaction. */
export function transactions(initial, options?) {
  const { disk, db } = fakeDisk(initial);
  const pipeline = createPipeline<any>().wrap(LowDBTransaction(db, options)).pipe(work);
  return { disk, db, pipeline, run: (fn, signal?) => pipeline.execute({ work: fn }, { signal }) };
}

/** "success", the code of a cancellation, or the message of an error. */
export const ending = ({ type, data }: any) =>
  type === "success" ? type : (data.reason?.code ?? data.error.message);

export function diskFull() {
  throw new Error("disk full");
}
