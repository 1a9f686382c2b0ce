// Outside a run, db.data is the stored objects themselves. Code that keeps one can change it at any time, and no
// draft sees that. So once any has been handed out, the data is compared with what was last saved.
import { textOf } from "./first-read.js";
import { checkJson } from "./json-value.js";
import { refresh } from "./refresh.js";

/** A Date is written as its text, as lowdb does. */
const asWritten = (value: unknown): unknown => (value instanceof Date ? value.toJSON() : value);

/** Finds the changes that were made to the stored objects directly. */
export class DirectChanges {
  /** Whether a stage has promised to save them. */
  wanted = false;
  /** Why some were last taken back. A new object each time, by which a run notices it. */
  loss: { error: unknown } | undefined;
  /** The text of the data on disk, if that is known, and of the last that could not be written. */
  #saved: string | undefined;
  #refused: string | undefined;
  #exposed: boolean;

  /** `ownFile`: the data came from a JSON file of ours, so nobody has a reference yet. */
  constructor(
    private readonly holder: { data: unknown },
    private readonly ownFile: boolean,
  ) {
    this.#exposed = !ownFile;
  }

  /** Whether there may be any to save. */
  get possible(): boolean {
    return this.#exposed && this.wanted;
  }

  /** Call it before the stored data is handed out. */
  expose(isSaved: boolean): void {
    if (this.#exposed) return;
    this.#exposed = true;
    if (isSaved) this.markSaved();
  }

  /** Notes that the data is what is on disk. */
  markSaved(): void {
    if (this.#exposed) this.#saved = textOf(this.holder.data);
  }

  #differs(text = textOf(this.holder.data)): boolean {
    return text === undefined || text !== this.#saved;
  }

  /** Whether the data is not what is on disk. */
  get unsaved(): boolean {
    return this.possible && this.#differs();
  }

  /** Whether there are unsaved changes of which no caller has been told. */
  get unreported(): boolean {
    if (!this.possible) return false;
    const text = textOf(this.holder.data);
    return this.#differs(text) && text !== this.#refused;
  }

  /** Calls `write`, unless that is `optional` and would change nothing. `asked` writes are checked by the file. */
  async save(write: () => Promise<void>, optional: boolean, asked: boolean): Promise<void> {
    const text = this.possible ? textOf(this.holder.data) : undefined;
    if (optional && !this.#differs(text)) return;
    if (!asked) this.#check();
    await write();
    this.#saved = text;
  }

  #check(): void {
    if (this.possible && this.ownFile) checkJson(this.holder.data, ["data"], undefined, asWritten);
  }

  /** Notes that a read is about to drop some, which may be those of any run under way. */
  dropped(): void {
    const message =
      "db.read() has read the file, and so dropped unsaved changes that were made outside a transaction. " +
      "Make them again, and use db.update() for such changes.";
    this.loss = { error: new Error(message) };
  }

  /** After a failed write. What JSON cannot hold would fail every later run too, so the saved data comes back. */
  failed(error: unknown, asked: boolean): void {
    if (!this.possible) return;
    try {
      if (!asked) this.#check();
    } catch {
      if (this.#saved !== undefined) this.holder.data = refresh(this.holder.data, JSON.parse(this.#saved));
      this.loss = { error };
    }
    this.#refused = textOf(this.holder.data);
  }
}
