import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import type { DirectChanges } from "../direct/direct-changes.js";
import { Journal, type Patch } from "../json/undo-log.js";

const MAX_LINGER = 1000;

/** The changes of the runs that share one write. */
export class Batch {
  readonly journal = new Journal();
  /** Whether someone asked for the write, perhaps to save a change that no draft has checked. */
  asked = false;
  /** Whether it has changes of runs, which a failed write takes back. */
  patched = false;
  failure: { error: unknown } | undefined;
  /** Whether its failure left direct changes unsaved. */
  failedDirect = false;
  settle!: () => void;
  /** Resolves when the write has ended, either way. */
  readonly settled = new Promise<void>((resolve) => (this.settle = resolve));

  /** Resolves when the changes are on disk, and rejects if they were taken back. */
  async saved(): Promise<void> {
    await this.settled;
    if (this.failure) throw this.failure.error;
  }
}

/** Gathers the changes of finished runs, writes them together, and takes them all back if that fails. */
export class Writer {
  /** The changes that are in the data and not yet on disk. */
  pending: Batch | undefined;
  /** The write in progress. An adapter may read the data at any time until it ends, so nothing is added. */
  writing: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastDuration = 0;

  constructor(
    private readonly write: () => Promise<void>,
    private readonly direct: DirectChanges,
  ) {}

  /** Changes the data. The write waits for more runs, but no longer than a write takes. */
  add(patches: readonly Patch[], asked: boolean): Batch {
    const batch = this.pending ?? new Batch();
    batch.journal.apply(patches, this.direct.possible);
    batch.asked ||= asked;
    batch.patched ||= patches.length > 0;
    this.#timer ??= setTimeout(() => this.#start(batch), Math.min(this.#lastDuration, MAX_LINGER));
    return (this.pending = batch);
  }

  /** Writes what is pending without waiting for more runs. */
  hurry(): void {
    const batch = this.pending;
    if (batch) setImmediate(() => this.#start(batch));
  }

  /** Resolves when no write is waiting or under way. */
  async flush(): Promise<void> {
    this.hurry();
    await this.pending?.settled;
    // Calls of db.write() that were waiting for that write have the next one.
    await this.pending?.settled;
  }

  #start(batch: Batch): void {
    if (this.writing || batch !== this.pending) return;
    clearTimeout(this.#timer);
    this.writing = batch.settled;
    const startedAt = performance.now();
    const { direct } = this;
    void direct
      .save(this.write, !batch.patched && !batch.asked, batch.asked)
      .catch((error: unknown) => {
        batch.failure = { error };
        if (batch.journal.undo()) direct.loss = { error };
        direct.failed(error);
        batch.failedDirect = direct.unsaved;
      })
      // Only data that was frozen meanwhile can refuse the undo, and the runs have their error already.
      .catch(() => undefined)
      .then(() => {
        this.#lastDuration = performance.now() - startedAt;
        this.pending = this.writing = this.#timer = undefined;
        batch.settle();
      });
  }
}
