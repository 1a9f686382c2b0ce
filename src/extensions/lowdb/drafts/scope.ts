import { Added, isTable } from "./new-objects.js";
import { Draft, draftOf, type DraftOwner } from "./draft.js";
import { isContainer, nameOf, type Container, type Path } from "../json/value.js";

const MAX_NOTED = 10;

/** The drafts of one transaction: one for each object, so that references stay good wherever that is moved. */
export class Drafts implements DraftOwner {
  /** Of the objects that were there before the transaction. */
  readonly existing = new Map<object, Draft>();
  #added: Added | undefined;
  /** Of the top-level tables that the run added, and of their lists. */
  #tables: Map<object, Draft> | undefined;
  /** Those whose object a read has taken out of the data. */
  #orphans: Draft[] = [];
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

  isOpen(): boolean {
    try {
      this.assertOpen();
      return true;
    } catch {
      return false;
    }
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
    if (known) return given;
    // Code keeps a top-level table, as in `const { users } = data`, and a draft is read-only after the run.
    if (!this.#hasAdded(given) && (parent.isTop ? isTable(given) : parent.isNew && Array.isArray(given))) {
      (this.#tables ??= new Map()).set(given, new Draft(given, this, parent, key, true));
    }
    const table = this.#tables?.get(given);
    if (!table) this.#ownAdded.read(given);
    return table?.proxy ?? given;
  }

  get #ownAdded(): Added {
    return (this.#added ??= new Added((value) => !!draftOf(value)));
  }

  #hasAdded(object: Container): boolean {
    const own = this.#added?.objects.has(object) || this.#tables?.has(object);
    return own || (!!this.outer && this.outer.#hasAdded(object));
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
        "Make an object that takes such keys with Object.create(null).",
    );
  }

  /** Ends the care of the objects that the run added and read back. */
  release(): void {
    this.#added?.restoreBuiltIns();
    this.#added?.release(this.outer && this.merged ? this.outer.#ownAdded : undefined);
    this.#added = undefined;
  }

  /** After the data in `root` was read again. Changes that the run made before still have to fit what it saw then. */
  lookAgain(root: Container): void {
    if (this.changed) return;
    const drafts = [...this.existing.values()];
    for (const draft of drafts) draft.reads.lookAgain();
    if (this.outer) return;
    const owners = new Map<Container, [Container, string] | undefined>([[root, undefined]]);
    for (const owner of owners.keys()) {
      for (const [key, value] of Object.entries(owner))
        if (isContainer(value)) owners.set(value, [owner, key]);
    }
    // Changes are gathered along the keys that the run has visited, and an element may have a new position.
    const visit = (object: Container): Draft => {
      const [owner, key] = owners.get(object) ?? [];
      const parent = owner && visit(owner);
      parent?.reads.look(key!);
      return this.over(object, parent, key);
    };
    for (const { base } of drafts) if (owners.has(base)) visit(base);
    this.#orphans = drafts.filter(({ base }) => !owners.has(base));
  }

  /** Throws if code outside the transaction has changed anything that it used, which its changes would erase. */
  assertCurrent(): void {
    const orphan = this.#orphans.find(({ assigned, removed }) => assigned || removed);
    if (orphan) {
      throw new Error(
        `The run changed ${nameOf(orphan.path)} as it was before db.read(), which has replaced it, so the run ` +
          "was rolled back. Take it from db.data again after the read.",
      );
    }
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
