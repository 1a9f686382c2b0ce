import { Added } from "./added.js";
import { Draft, draftOf, type DraftOwner } from "./draft.js";
import { isContainer, type Container, type Path } from "./json-value.js";

const MAX_NOTED = 10;

/** The drafts of one transaction: one for each object, so that references stay good wherever that is moved. */
export class Drafts implements DraftOwner {
  /** Of the objects that were there before the transaction. */
  readonly existing = new Map<object, Draft>();
  #added: Added | undefined;
  /** Whether anything was assigned or deleted. */
  changed = false;
  /** Whether the changes went into the outer transaction, to which every draft now leads. */
  merged = false;

  constructor(
    private readonly assertOwnOpen: () => void,
    private readonly outer?: Drafts,
  ) {}

  /** Throws once changes are no longer accepted. */
  assertOpen(): void {
    if (this.merged) this.outer!.assertOpen();
    else this.assertOwnOpen();
  }

  /** The draft of an object that was there before, found at `key` of `parent`. */
  over(base: Container, parent?: Draft, key?: string): Draft {
    let draft = this.existing.get(base);
    if (!draft) this.existing.set(base, (draft = new Draft(base, this, parent, key)));
    return draft;
  }

  /** What a run gets when it reads a value that it has assigned. */
  adopt(given: unknown, parent: Draft, key: string): unknown {
    if (this.merged) return this.outer!.adopt(given, parent, key);
    if (!isContainer(given)) return given;
    const known = draftOf(given);
    if (known?.drafts === this) return given;
    if (known?.drafts.merged) return this.adopt(known.base, parent, key);
    if (this.outer && (known || this.outer.#hasAdded(given))) {
      return this.over(this.outer.adopt(given, parent, key) as Container, parent, key).proxy;
    }
    if (!known) this.#ownAdded.read(given, parent.pathTo(key));
    return given;
  }

  get #ownAdded(): Added {
    return (this.#added ??= new Added((value) => !!draftOf(value)));
  }

  #hasAdded(object: Container): boolean {
    return !!this.#added?.places.has(object) || (!!this.outer && this.outer.#hasAdded(object));
  }

  /** Notes an assignment. */
  assigning(value: unknown): void {
    this.changed = true;
    // From here on the run has an ordinary object in the data, through which it can reach the built-in ones.
    if (typeof value === "object") void this.#ownAdded;
  }

  /** The first few objects of its own that the run assigned, and where. */
  assignedObjects(): [Container, Path][] {
    const found: [Container, Path][] = [];
    for (const draft of this.#added ? this.existing.values() : []) {
      for (const [key, value] of draft.assigned ?? []) {
        if (!isContainer(value) || draftOf(value)) continue;
        if (found.push([value, draft.pathTo(key)]) === MAX_NOTED) return found;
      }
    }
    return found;
  }

  /** Throws if the run has used a key such as "__proto__" on an object that still inherits it. */
  assertNothingInherited(): void {
    const field = this.#added?.restoreBuiltIns();
    if (field === undefined) return;
    throw new Error(
      `The run set ${field} of a new object, which is JavaScript's own and not data, so it was rolled back. ` +
        "Read the new object back from db.data before using such a key, or make it with Object.create(null).",
    );
  }

  /** Ends the care of the objects that the run added and read back, and gives those that no transaction has now. */
  release(): ReadonlyMap<Container, Path> {
    const { outer } = this;
    const added = this.#added;
    this.#added = undefined;
    added?.restoreBuiltIns();
    if (outer && this.merged)
      for (const [object, path] of added?.places ?? []) outer.#ownAdded.places.set(object, path);
    added?.release((object) => !!outer && outer.#hasAdded(object));
    return (!outer && added?.places) || new Map();
  }

  /** Throws if code outside the transaction has changed anything that it used, which its changes would erase. */
  assertCurrent(): void {
    for (const draft of this.existing.values()) {
      const place = draft.findStale();
      if (place === undefined) continue;
      throw new Error(
        `${place} was changed from outside while a LowDBTransaction was using it, so that was rolled back. ` +
          "Make every change to it through a transaction's own ctx.db.data, or with db.update().",
      );
    }
  }
}
