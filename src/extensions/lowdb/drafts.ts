import { Draft, draftOf } from "./draft.js";
import { isContainer, type Container } from "./json-value.js";

/** The drafts of one transaction: one for each object, so that references stay good wherever that is moved. */
export class Drafts {
  /** Of the objects that were there before the transaction. */
  readonly existing = new Map<object, Draft>();
  #added: Map<object, Draft> | undefined;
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
    if (!draft) this.existing.set(base, (draft = new Draft(base, this, false, parent, key)));
    return draft;
  }

  /** What a run gets when it reads a value that it has assigned. */
  adopt(given: unknown, parent: Draft, key: string): unknown {
    if (this.merged) return this.outer!.adopt(given, parent, key);
    if (!isContainer(given)) return given;
    const known = draftOf(given);
    if (known?.drafts === this) return given;
    if (known?.drafts.merged) return this.adopt(known.base, parent, key);
    if (known && this.outer) {
      return this.over(this.outer.adopt(given, parent, key) as Container, parent, key).proxy;
    }
    let draft = (this.#added ??= new Map<object, Draft>()).get(given);
    if (!draft) this.#added.set(given, (draft = new Draft(given, this, true, parent, key)));
    return draft.proxy;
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
