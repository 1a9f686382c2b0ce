// Outside a run, `db.data` gives the stored objects themselves. Code that keeps one can change it at any time, and no
// draft sees that. This is a direct change. Once a stored object has been handed out, such changes are found by
// comparing the data with what was last saved.
import { checkJson, textOf } from "../json/value.js";
import { repair } from "./repair.js";
import { findReplaced } from "./replaced.js";
import { Snapshot } from "./snapshot.js";
import type { Cause, DetachedObjects } from "./detached.js";

/** Finds and saves the direct changes of one database. */
export class DirectChanges {
  /** Whether the database has a `LowDBAutoSave`, under which direct changes are the ordinary way to change it. */
  autoSave = false;
  /** Why direct changes were last lost. Each loss is a new object, so that a run can tell if one happened meanwhile. */
  lastLoss: { error: unknown } | undefined;
  /** The text of the data on disk, if that is known. */
  savedText: string | undefined;
  /** Whether a stage has promised to save direct changes. */
  #enabled = false;
  /** Whether other code may hold a stored object. */
  #exposed: boolean;
  /** The data at the last scan. This is a new object whenever the data has changed. */
  #seen: { snapshot: Snapshot; text?: string | undefined } | undefined;
  /** What `#seen` was when a write last failed. */
  #refused: object | undefined;
  /** What `#seen` was when the data was first handed out, if a write was pending and so left `savedText` unknown. */
  #handedOut: object | undefined;
  #warned = false;

  /** `ownFile` means that `openJsonDatabase` reads the data, so no other code holds a part of it yet. */
  constructor(
    private readonly root: { data: unknown },
    private readonly detached: DetachedObjects,
    private readonly ownFile: boolean,
  ) {
    this.#exposed = !ownFile;
  }

  /** Whether there may be direct changes to save. */
  get possible(): boolean {
    return this.#exposed && this.#enabled;
  }

  /** Has direct changes saved from now on. */
  enable(): void {
    this.#enabled = true;
    this.scan();
  }

  /** Call it before the stored data is handed out. */
  expose(isSaved: boolean): void {
    if (this.#exposed) return;
    this.#exposed = true;
    this.scan();
    if (isSaved) this.savedText = this.#text();
    else this.#handedOut = this.#seen;
  }

  /** Calls `undo` for a failed write. If nothing was changed directly, that brings back the data that is on disk. */
  undoWrite(undo: () => boolean, error: unknown): void {
    this.scan();
    const isUntouched = this.#seen && this.#seen === this.#handedOut;
    if (undo()) this.lastLoss = { error };
    if (isUntouched) this.savedText ??= this.#text();
    if (!this.possible) return;
    // Data that cannot be stringified fails the runs in progress. It fails later runs only if they change it.
    if (this.#text() === undefined) this.lastLoss = { error };
    this.#refused = this.#seen;
  }

  /** Notes that a read has found this data on disk. */
  markSaved(data: unknown): void {
    if (this.#exposed) this.savedText = textOf(data);
  }

  /** Updates the snapshot, and watches the objects that `cause` has replaced since the last scan. */
  scan(cause: Cause = "directChange"): void {
    if (!this.possible) return;
    const before = this.#seen?.snapshot;
    const state = before?.update();
    if (state === "same") return;
    const snapshot = before && state === "updated" ? before : new Snapshot(this.root);
    this.#seen = { snapshot };
    if (before && before !== snapshot) this.detached.watchReplaced(findReplaced(before, snapshot), cause);
  }

  #text(): string | undefined {
    this.scan();
    return this.#seen ? (this.#seen.text ??= textOf(this.root.data)) : textOf(this.root.data);
  }

  /** Whether the data differs from what is on disk. */
  get unsaved(): boolean {
    if (!this.possible) return false;
    const text = this.#text();
    return text === undefined || text !== this.savedText;
  }

  /** Whether there are unsaved changes of which no caller has been told. */
  get unreported(): boolean {
    return this.unsaved && this.#seen !== this.#refused;
  }

  /** Calls `write`, unless it is `optional` and would change nothing. The file itself checks an `explicit` write. */
  async save(write: () => Promise<void>, optional: boolean, explicit: boolean): Promise<void> {
    let text = this.#exposed ? this.#text() : undefined;
    if (optional && (text === undefined ? this.#seen === this.#refused : text === this.savedText)) return;
    if (this.possible && this.ownFile && (this.autoSave || !explicit) && !this.#check()) text = this.#text();
    await write();
    this.savedText = text;
  }

  /** Whether the data was all JSON. If not, it is repaired under `LowDBAutoSave`, and otherwise warned of. */
  #check(): boolean {
    try {
      checkJson(this.root.data, ["data"]);
      return true;
    } catch (error) {
      if (this.autoSave) {
        const refusal = repair(this.root, this.savedText && JSON.parse(this.savedText));
        if (refusal) this.lastLoss = { error: refusal };
      } else if (!this.#warned) {
        this.#warned = true;
        process.emitWarning(`${(error as Error).message} It is written as JSON.stringify writes it.`, {
          code: "PIPECMD_UNSAVED_CHANGE",
        });
      }
      return false;
    }
  }

  /** Throws if direct changes were lost since `lastLoss` had the value `before`. */
  assertNoLossSince(before: unknown): void {
    if (this.lastLoss !== before) throw this.lastLoss!.error;
  }

  /** Notes that a read has dropped direct changes. They may belong to any run in progress. */
  noteDropped(): void {
    const message =
      "db.read() has read the file, and so dropped unsaved changes that were made outside a transaction. " +
      "Make them again, and use db.update() for such changes.";
    this.lastLoss = { error: new Error(message) };
  }
}
