import { NewObjects, isTable } from "./new-objects.js";
import { Draft, draftOf, type DraftOwner } from "./draft.js";
import { ListDraft } from "./list-draft.js";
import { isContainer, nameOf, type Container, type Path } from "../json/value.js";

/** How many of a run's assigned objects are watched for changes after the run. */
const MAX_WATCHED = 10;

const classFor = (base: Container): typeof Draft => (Array.isArray(base) ? ListDraft : Draft);

/** The drafts of one transaction. Each object has one draft, so a reference stays valid when the object is moved. */
export class DraftScope implements DraftOwner {
  /** The drafts of objects that were in the data before the transaction. */
  readonly existing = new Map<object, Draft>();
  #newObjects: NewObjects | undefined;
  /** The drafts of top-level tables that the run added, and of the lists in them. */
  #tables: Map<object, Draft> | undefined;
  /** The drafts whose object `db.read()` has removed from the data. */
  #orphans: Draft[] = [];
  /** Whether anything was assigned or deleted. */
  changed = false;
  /** Whether the changes were merged into the outer transaction. Every draft then writes through to that one's. */
  merged = false;

  constructor(
    private readonly assertOwnOpen: () => void,
    private readonly outer?: DraftScope,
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

  /** The draft of an existing object, which was found at `key` of `parent`. */
  draftFor(base: Container, parent?: Draft, key?: string): Draft {
    let draft = this.existing.get(base);
    if (!draft) this.existing.set(base, (draft = new (classFor(base))(base, this, parent, key)));
    return draft;
  }

  /** What a run gets when it reads a value that it has assigned. */
  readAssigned(given: unknown, parent: Draft, key: string): unknown {
    if (this.merged) return this.outer!.readAssigned(given, parent, key);
    if (!isContainer(given)) return given;
    const known = draftOf(given);
    if (known?.scope === this) return given;
    if (known?.scope.merged) return this.readAssigned(known.base, parent, key);
    if (this.outer && (known || this.outer.#hasAdded(given))) {
      return this.draftFor(this.outer.readAssigned(given, parent, key) as Container, parent, key).proxy;
    }
    if (known) return given;
    // Code often keeps a top-level table, as in `const { users } = data`. As a draft, it is read-only after the run.
    if (!this.#hasAdded(given) && (parent.isTop ? isTable(given) : parent.isNew && Array.isArray(given))) {
      (this.#tables ??= new Map()).set(given, new (classFor(given))(given, this, parent, key, true));
    }
    const table = this.#tables?.get(given);
    if (!table) (this.#newObjects ??= new NewObjects()).protect(given);
    return table?.proxy ?? given;
  }

  #hasAdded(object: Container): boolean {
    const own = this.#newObjects?.objects.has(object) || this.#tables?.has(object);
    return own || (!!this.outer && this.outer.#hasAdded(object));
  }

  noteAssignment(value: unknown): void {
    this.changed = true;
    // The run can now reach the built-in objects through this one, so their present keys are recorded.
    if (typeof value === "object") this.#newObjects ??= new NewObjects();
  }

  /** The first few new objects that the run assigned, each with its path. */
  assignedObjects(): [Container, Path][] {
    const found: [Container, Path][] = [];
    for (const draft of this.#newObjects ? this.existing.values() : []) {
      for (const [key, value] of draft.assigned ?? []) {
        if (!isContainer(value) || draftOf(value)) continue;
        if (found.push([value, draft.pathTo(key)]) === MAX_WATCHED) return found;
      }
    }
    return found;
  }

  /** Throws if the run has used a key such as "__proto__" on an object that still inherits it. */
  assertNoPollution(): void {
    const field = this.#newObjects?.restoreBuiltIns();
    if (field === undefined) return;
    throw new Error(
      `The run set ${field} of a new object, which is JavaScript's own and not data, so it was rolled back. ` +
        "Make an object that takes such keys with Object.create(null).",
    );
  }

  /** Ends the protection of the objects that the run added. */
  release(): void {
    this.#newObjects?.restoreBuiltIns();
    this.#newObjects?.release(
      this.outer && this.merged ? (this.outer.#newObjects ??= new NewObjects()) : undefined,
    );
    this.#newObjects = undefined;
  }

  /**
   * Accepts what `db.read()` has put in `root`.
   * If the run has changes already, they must still fit what it read before.
   */
  rebase(root: Container): void {
    if (this.changed) return;
    const drafts = [...this.existing.values()];
    for (const draft of drafts) {
      draft.reads.rebase();
      draft.forgetChanges();
    }
    if (this.outer) return;
    const owners = new Map<Container, [Container, string] | undefined>([[root, undefined]]);
    for (const owner of owners.keys()) {
      for (const [key, value] of Object.entries(owner))
        if (isContainer(value)) owners.set(value, [owner, key]);
    }
    // `patchesOf` follows only visited keys. An element may have moved, so its new path is marked as visited.
    const visit = (object: Container): Draft => {
      const [owner, key] = owners.get(object) ?? [];
      const parent = owner && visit(owner);
      parent?.reads.read(key!);
      return this.draftFor(object, parent, key);
    };
    for (const { base } of drafts) if (owners.has(base)) visit(base);
    this.#orphans = drafts.filter(({ base }) => !owners.has(base));
  }

  /** Throws if other code has changed anything that the run has read. A commit could erase that change. */
  assertNoConflict(): void {
    const orphan = this.#orphans.find(({ assigned, removed }) => assigned || removed);
    if (orphan) {
      throw new Error(
        `The run changed ${nameOf(orphan.path)} as it was before db.read(), which has replaced it, so the run ` +
          "was rolled back. Take it from db.data again after the read.",
      );
    }
    for (const draft of this.existing.values()) {
      const path = draft.findConflict();
      if (path === undefined) continue;
      throw new Error(
        `${path} was changed from outside while a LowDBTransaction was using it, so that was rolled back. ` +
          "Make every change to it through a transaction's own ctx.db.data, or with db.update().",
      );
    }
  }
}
