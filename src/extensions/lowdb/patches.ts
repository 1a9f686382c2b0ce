import { draftOf, unwrapDraft, type Draft } from "./draft.js";
import type { Drafts } from "./drafts.js";
import { checkJson, copyJson, notJson, put, type Container } from "./json-value.js";

/** One change to the data. The value `undefined` deletes the key. */
export interface Patch {
  readonly target: Container;
  readonly key: string;
  readonly value: unknown;
}

function changesNothing({ target, key, value }: Patch): boolean {
  const old = Object.hasOwn(target, key) ? target[key] : undefined;
  if (typeof value !== "object" || typeof old !== "object") return value === old;
  return JSON.stringify(copyJson(value, unwrapDraft)) === JSON.stringify(old);
}

function addAssignment(draft: Draft, key: string, value: unknown, patches: Patch[]): void {
  if (value !== undefined || draft.isList) checkJson(value, draft.pathTo(key), unwrapDraft);
  if (value !== undefined || Object.hasOwn(draft.base, key)) patches.push({ target: draft.base, key, value });
}

function addListChanges(draft: Draft, patches: Patch[]): void {
  const target = draft.base;
  const before = target.length as number;
  const length = draft.proxy.length as number;
  const assertElement = (key: string): void => {
    if (!draft.owns(key)) throw notJson(draft.pathTo(key), "a gap in an array");
  };
  for (let index = before; index < length; index++) assertElement(`${index}`);
  for (const key of draft.removed ?? []) {
    if (Number(key) < length) assertElement(key);
    else patches.push({ target, key, value: undefined });
  }
  if (length !== before) patches.push({ target, key: "length", value: length });
  for (const [key, value] of draft.assigned ?? []) {
    if (key !== "length") addAssignment(draft, key, value, patches);
  }
}

/** What makes the data equal to its draft: nothing, if the changes cancel out. Throws for what JSON cannot hold. */
export function patchesOf(root: Draft): Patch[] {
  const asGiven: Patch[] = [];
  const placed = new Set<Draft>();
  function place(draft: Draft): void {
    placed.add(draft);
    const target = draft.base;
    if (draft.isList) addListChanges(draft, asGiven);
    else {
      for (const key of draft.removed ?? []) asGiven.push({ target, key, value: undefined });
      for (const [key, value] of draft.assigned ?? []) addAssignment(draft, key, value, asGiven);
    }
    for (const key of draft.visitedKeys()) {
      const child = draft.childAt(key);
      if (child && placed.has(child)) addAssignment(draft, key, child.proxy, asGiven);
      else if (child) place(child);
    }
  }
  // An object that was moved stays the same object, for whoever holds it. Anything else is copied, so that
  // nothing is stored in two places, and a run's own objects lead to nothing that is stored.
  function reuse(value: object): object | undefined {
    const draft = draftOf(value);
    if (draft?.drafts.merged) return reuse(draft.base);
    if (!draft || root.drafts.existing.get(draft.base) !== draft || placed.has(draft)) return undefined;
    place(draft);
    return draft.base;
  }

  place(root);
  if (asGiven.every(changesNothing)) return [];
  const patches: Patch[] = [];
  // `reuse` adds to the list on the way.
  for (const patch of asGiven) patches.push({ ...patch, value: copyJson(patch.value, unwrapDraft, reuse) });
  return patches;
}

/** Repeats a nested transaction's changes on the outer one's drafts, and makes its own drafts lead there. */
export function merge(drafts: Drafts): void {
  const patches: Patch[] = [];
  for (const { base: target, removed, assigned } of drafts.existing.values()) {
    for (const key of removed ?? []) patches.push({ target, key, value: undefined });
    for (const [key, value] of assigned ?? []) patches.push({ target, key, value });
  }
  new Journal().apply(patches);
  for (const draft of drafts.existing.values()) draft.assigned = draft.removed = undefined;
  drafts.merged = true;
}

function change({ target, key, value }: Patch): void {
  if (value === undefined) delete target[key];
  else put(target, key, value);
}

/** Applies patches, and remembers how to take them back. */
export class Journal {
  readonly #inverses: Patch[] = [];
  /** A key that is put back comes last, so the order is noted before the first deletion. */
  readonly #orders = new Map<Container, string[]>();

  /** Applies all of them or, if the data is frozen, none. */
  apply(patches: readonly Patch[]): void {
    const mark = this.#inverses.length;
    try {
      for (const patch of patches) {
        const { target, key } = patch;
        if (patch.value === undefined && !Array.isArray(target) && !this.#orders.has(target)) {
          this.#orders.set(target, Object.keys(target));
        }
        const value = Object.hasOwn(target, key) ? target[key] : undefined;
        change(patch);
        this.#inverses.push({ target, key, value });
      }
    } catch (error) {
      this.#inverses.splice(mark).reverse().forEach(change);
      throw error;
    }
  }

  undo(): void {
    this.#inverses.splice(0).reverse().forEach(change);
    for (const [target, keys] of this.#orders) {
      for (const key of keys) {
        if (!Object.hasOwn(target, key)) continue;
        const value = target[key];
        if (Reflect.deleteProperty(target, key)) put(target, key, value);
      }
    }
  }
}
