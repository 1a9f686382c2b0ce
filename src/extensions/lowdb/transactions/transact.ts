// The life of one transaction: its turn, its work, its commit and its write.
import { onAbort } from "../../../shared/abort.js";
import { valueAt, type Patch } from "../json/undo-log.js";
import { isContainer } from "../json/value.js";
import type { Store } from "./database.js";
import { Transaction } from "./transaction.js";
import type { Refusal } from "./mutex.js";
import type { Batch } from "../persistence/writer.js";

/** Runs that may wait for their turn, unless the wrap says otherwise. */
export const MAX_QUEUE = 10_000;

interface Terms {
  parent?: Transaction | undefined;
  signal?: AbortSignal | undefined;
  maxQueue: number;
}

/**
 * Gives `work` a transaction when its turn comes, and keeps the changes if it resolves to true. Resolves when
 * all that it changed or read is on disk, or at once to the reason why it was not carried out.
 */
export async function transact(
  store: Store,
  work: (transaction: Transaction) => Promise<boolean>,
  { parent, signal, maxQueue }: Terms,
): Promise<Refusal | undefined> {
  const { writer } = store;
  const turns = parent?.turns ?? store.turns;
  const refusal = await turns.take(maxQueue, signal);
  if (refusal) return refusal;

  const transaction = new Transaction(store.holder, writer, store.strays, parent);
  let holding = true;
  let succeeded = false;
  let unwatch: (() => void) | undefined;
  let batch: Batch | undefined;
  let check: Batch | undefined;
  let loss: unknown;
  const leave = (): void => {
    if (!holding) return;
    holding = false;
    unwatch?.();
    if (!succeeded) {
      transaction.abandoned ||= !!signal?.aborted;
      transaction.drop(signal?.reason);
    }
    turns.pass();
    if (!store.turns.taken) writer.hurry();
  };

  try {
    if (!store.loaded) await store.loadFirst();
    // A run that started now would be lost with the write, if that failed.
    while (!parent && writer.writing) await writer.writing;
    if (signal?.aborted) return "aborted";
    // An abandoned run can reach only its own draft, so the next one need not wait for it to stop.
    unwatch = onAbort(signal, leave);
    loss = store.direct.loss;
    if (!parent) transaction.assertNoStrays = store.strays.mark(false);
    const wanted = await store.enter(transaction, work);
    if (!holding) return "aborted";

    batch = transaction.seen;
    if (wanted) {
      while (!parent && store.busy) await store.busy;
      if (!holding) return "aborted";
      if (batch?.failure) throw batch.failure.error;
      if (store.direct.loss !== loss) throw store.direct.loss!.error;
      const own = commit(store, transaction);
      // A write has all the data. Without one, the run may still have changed a stored object directly.
      if (!own && !parent && store.direct.possible) check = writer.add([], false);
      batch = own ?? batch;
      succeeded = true;
    }
  } finally {
    leave();
  }
  try {
    await batch?.saved();
    if (check) await store.directSaved(check, loss);
  } catch (error) {
    transaction.drop();
    throw error;
  }
  return undefined;
}

/** Puts the changes in the data, and gives the write that will save them. */
function commit(store: Store, transaction: Transaction): Batch | undefined {
  const { parent, mustWrite } = transaction;
  const patches = transaction.keep();
  if (parent) return void (parent.mustWrite ||= mustWrite);
  if (!patches.length && !mustWrite) return undefined;
  // The next run may start before the write, and change what this one has replaced.
  const replaces = store.direct.possible && patches.some(replacesObject);
  const batch = store.writer.add(patches, mustWrite);
  if (replaces) store.direct.look("transaction");
  return batch;
}

function replacesObject(patch: Patch): boolean {
  return isContainer(patch.value) && isContainer(valueAt(patch));
}
