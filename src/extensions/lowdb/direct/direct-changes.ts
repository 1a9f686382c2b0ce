// Outside a run, db.data is the stored objects themselves. Code that keeps one can change it at any time, and no
// draft sees that. So once any has been handed out, the data is compared with what was last saved.
import { textOf } from "../persistence/first-read.js";
import { checkJson } from "../json/value.js";
import { repair } from "./repair.js";
import { findReplaced } from "./replaced.js";
import { Snapshot } from "./snapshot.js";
import type { Cause, Strays } from "./detached.js";

/** Finds the changes that were made to the stored objects directly. */
export class DirectChanges {
  /** Whether a stage has promised to save them. */
  wanted = false;
  /** Whether that is a `LowDBAutoSave`, under which they are the ordinary way to change the data. */
  expected = false;
  /** Why some were last taken back. A new object each time, by which a run notices it. */
  loss: { error: unknown } | undefined;
  /** The text of the data on disk, if that is known. */
  saved: string | undefined;
  /** The data at the last look, and the last that could not be written. */
  #seen: { snapshot: Snapshot; text?: string | undefined } | undefined;
  #refused: object | undefined;
  #exposed: boolean;
  #warned = false;

  /** `ownFile`: the data came from a JSON file of ours, so nobody has a reference yet. */
  constructor(
    private readonly holder: { data: unknown },
    private readonly strays: Strays,
    private readonly ownFile: boolean,
  ) {
    this.#exposed = !ownFile;
  }

  /** Whether there may be any to save. */
  get possible(): boolean {
    return this.#exposed && this.wanted;
  }

  /** Has them saved from now on. */
  want(): void {
    this.wanted = true;
    this.look();
  }

  /** Call it before the stored data is handed out. */
  expose(isSaved: boolean): void {
    if (this.#exposed) return;
    this.#exposed = true;
    this.look();
    if (isSaved) this.saved = this.#text();
  }

  /** Notes that a read has found this data on disk. */
  markSaved(data: unknown): void {
    if (this.#exposed) this.saved = textOf(data);
  }

  /** Takes note of the data as it is, and of the objects that `cause` has replaced since the last look. */
  look(cause: Cause = "directChange"): void {
    if (!this.possible) return;
    const before = this.#seen?.snapshot;
    const state = before?.update();
    if (state === "same") return;
    const snapshot = before && state === "updated" ? before : new Snapshot(this.holder);
    this.#seen = { snapshot };
    if (before && before !== snapshot) this.strays.replaced(findReplaced(before, snapshot), cause);
  }

  #text(): string | undefined {
    this.look();
    return this.#seen ? (this.#seen.text ??= textOf(this.holder.data)) : textOf(this.holder.data);
  }

  #differs(text: string | undefined): boolean {
    return text === undefined || text !== this.saved;
  }

  /** Whether the data is not what is on disk. */
  get unsaved(): boolean {
    return this.possible && this.#differs(this.#text());
  }

  /** Whether there are unsaved changes of which no caller has been told. */
  get unreported(): boolean {
    return this.unsaved && this.#seen !== this.#refused;
  }

  /** Calls `write`, unless that is `optional` and would change nothing. `asked` writes are checked by the file. */
  async save(write: () => Promise<void>, optional: boolean, asked: boolean): Promise<void> {
    let text = this.#exposed ? this.#text() : undefined;
    if (optional && (text === undefined ? this.#seen === this.#refused : text === this.saved)) return;
    if (this.possible && this.ownFile && (this.expected || !asked) && !this.#check()) text = this.#text();
    await write();
    this.saved = text;
  }

  /** Whether the data was all JSON. */
  #check(): boolean {
    try {
      checkJson(this.holder.data, ["data"]);
      return true;
    } catch (error) {
      if (this.expected) {
        const refusal = repair(this.holder, this.saved && JSON.parse(this.saved));
        if (refusal) this.loss = { error: refusal };
      } else if (!this.#warned) {
        this.#warned = true;
        process.emitWarning(`${(error as Error).message} It is written as JSON.stringify writes it.`, {
          code: "PIPECMD_UNSAVED_CHANGE",
        });
      }
      return false;
    }
  }

  /** Notes that a read has dropped some, which may be those of any run under way. */
  dropped(): void {
    const message =
      "db.read() has read the file, and so dropped unsaved changes that were made outside a transaction. " +
      "Make them again, and use db.update() for such changes.";
    this.loss = { error: new Error(message) };
  }

  /** After a failed write. Data that has no text fails the runs under way, and later ones only if they change it. */
  failed(error: unknown): void {
    if (!this.possible) return;
    if (this.#text() === undefined) this.loss = { error };
    this.#refused = this.#seen;
  }
}
