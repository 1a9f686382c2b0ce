import type { Draft } from "../drafts/draft.js";
import { Drafts } from "../drafts/scope.js";
import type { Patch } from "../json/undo-log.js";
import type { Container } from "../json/value.js";
import { merge, patchesOf } from "../drafts/patches.js";
import type { StrayCheck, Strays } from "../direct/detached.js";
import { Turns } from "./mutex.js";
import type { Batch, Writer } from "../persistence/writer.js";

/** One run's access to the data. */
export class Transaction {
  state: "open" | "kept" | "dropped" = "open";
  /** Whether it was given up while its command may still be running. */
  abandoned = false;
  /** Changes of earlier runs that this one has seen before they were on disk. It shares their fate. */
  seen: Batch | undefined;
  /** Whether the run asked for a write, which it then gets even if its draft is unchanged. */
  mustWrite = false;
  /** Whether the run asked for its changes to be kept even if it is refused. */
  keepsRefusal = false;
  assertNoStrays: StrayCheck | undefined;
  /** For the transactions nested in this one. */
  readonly turns = new Turns();
  readonly #root: Container;
  readonly #outer: Drafts | undefined;
  #drafts: Drafts | undefined;
  #cause: unknown;

  /** `holder` has the data as its field `data`, so that replacing the whole is a change like any other. */
  constructor(
    holder: Container,
    private readonly writer: Writer,
    private readonly strays: Strays,
    readonly parent?: Transaction,
  ) {
    this.#root = parent ? parent.#holder.proxy : holder;
    this.#outer = parent && parent.#drafts;
  }

  /** After the data was read again. */
  lookAgain(): void {
    this.parent?.lookAgain();
    this.#drafts?.lookAgain(this.#root);
  }

  get #holder(): Draft {
    const drafts = this.#drafts ?? new Drafts(this.assertOpen, this.#outer);
    // Once it has ended, it shows the data as it is now.
    if (this.state === "open") this.#drafts = drafts;
    return drafts.over(this.#root);
  }

  /** The transaction that its code acts for now. What a finished run left behind, such as a timer, has none. */
  get running(): Transaction | undefined {
    return this.state === "open" || this.abandoned ? this : this.parent?.running;
  }

  get data(): unknown {
    this.#look();
    return this.#holder.proxy.data;
  }

  set data(data: unknown) {
    if (data == null) throw new TypeError(`db.data cannot be ${String(data)}: lowdb would not write it.`);
    this.#look();
    this.#holder.proxy.data = data;
  }

  #look(): void {
    if (this.parent) this.parent.#look();
    else if (this.state === "open") this.seen ??= this.writer.pending;
  }

  readonly assertOpen = (): void => {
    if (this.state === "open") return;
    const message =
      this.state === "kept"
        ? "This run's LowDBTransaction has ended. Await the change inside the run, or make it with db.update()."
        : "This run's LowDBTransaction was rolled back, so the run can no longer change the data.";
    // With the signal's reason as its cause, the engine counts the error as the abort that it is.
    throw new Error(message, this.#cause === undefined ? undefined : { cause: this.#cause });
  };

  /** Ends it, and gives the changes to make to the data. A nested one makes them to its parent's draft. */
  keep(): Patch[] {
    const drafts = this.#drafts;
    let patches: Patch[] = [];
    this.parent?.assertOpen();
    this.assertNoStrays?.(drafts ? this.#holder.proxy : this.#root);
    if (drafts?.changed) {
      drafts.assertNothingInherited();
      drafts.assertCurrent();
      patches = patchesOf(this.#holder);
    }
    if (drafts && this.parent) merge(drafts);
    else for (const [object, path] of drafts?.assignedObjects() ?? []) this.strays.assigned(object, path);
    drafts?.release();
    this.state = "kept";
    this.#drafts = undefined;
    return patches;
  }

  /** Ends it without its changes. */
  drop(cause?: unknown): void {
    this.state = "dropped";
    this.#cause ??= cause;
    this.#drafts?.release();
    this.#drafts = undefined;
  }
}
