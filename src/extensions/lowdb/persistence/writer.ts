import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import type { DirectChanges } from "../direct/direct-changes.js";
import { UndoLog, type Patch } from "../json/undo-log.js";

/** The most milliseconds that a batch waits for more runs. */
const MAX_DELAY = 1000;

/** The changes of the runs that share one write. */
export class Batch {
  readonly undoLog = new UndoLog();
  /** Whether `db.write()` or `db.update()` asked for it. The data may then have changes that no draft has checked. */
  explicit = false;
  /** Whether it has patches, which a failed write undoes. */
  patched = false;
  failure: { error: unknown } | undefined;
  /** Whether its failure left direct changes unsaved. */
  failedDirect = false;
  settle!: () => void;
  /** Resolves when the write has ended, either way. */
  readonly settled = new Promise<void>((resolve) => (this.settle = resolve));

  /** Resolves when the changes are on disk, and rejects if they were undone. */
  async saved(): Promise<void> {
    await this.settled;
    if (this.failure) throw this.failure.error;
  }
}

/** Gathers the changes of finished runs, writes them together, and undoes them all if that fails. */
export class Writer {
  /** The changes that are in the data and not yet on disk. */
  pending: Batch | undefined;
  /** The write in progress. Nothing may be added until it ends, since an adapter can read the data at any time. */
  writing: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastDuration = 0;

  constructor(
    private readonly write: () => Promise<void>,
    private readonly direct: DirectChanges,
  ) {}

  /** Applies the patches and schedules a write. The write waits for more runs, but no longer than the last one took. */
  add(patches: readonly Patch[], explicit: boolean): Batch {
    const batch = this.pending ?? new Batch();
    batch.undoLog.apply(patches, this.direct.possible);
    batch.explicit ||= explicit;
    batch.patched ||= patches.length > 0;
    this.#timer ??= setTimeout(() => this.#start(batch), Math.min(this.#lastDuration, MAX_DELAY));
    return (this.pending = batch);
  }

  /** Like `add`, but the write does not wait for more runs. */
  addNow(patches: readonly Patch[], explicit: boolean): Batch {
    const batch = this.add(patches, explicit);
    this.startNow();
    return batch;
  }

  /** Writes what is pending without waiting for more runs. */
  startNow(): void {
    const batch = this.pending;
    if (batch) setImmediate(() => this.#start(batch));
  }

  /** Resolves when no write is waiting or under way. */
  async flush(): Promise<void> {
    this.startNow();
    await this.pending?.settled;
    // Any db.write() that was waiting for that batch has started another.
    await this.pending?.settled;
  }

  #start(batch: Batch): void {
    if (this.writing || batch !== this.pending) return;
    clearTimeout(this.#timer);
    this.writing = batch.settled;
    const startedAt = performance.now();
    const { direct } = this;
    void direct
      .save(this.write, !batch.patched && !batch.explicit, batch.explicit)
      .catch((error: unknown) => {
        batch.failure = { error };
        direct.undoWrite(() => batch.undoLog.undo(), error);
        batch.failedDirect = direct.unsaved;
      })
      // The undo throws only if the data was frozen meanwhile. The runs have their error already.
      .catch(() => undefined)
      .then(() => {
        this.#lastDuration = performance.now() - startedAt;
        this.pending = this.writing = this.#timer = undefined;
        batch.settle();
      });
  }
}
