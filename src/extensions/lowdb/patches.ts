import { unwrapDraft, type Draft } from "./draft.js";
import { checkJson, copyJson, notJson, put, type Container } from "./json-value.js";

/** One change to the data. The value `undefined` deletes the key. */
export interface Patch {
  readonly target: Container;
  readonly key: string;
  readonly value: unknown;
}

function isSame(fresh: unknown, old: unknown): boolean {
  if (typeof fresh !== "object" || typeof old !== "object") return fresh === old;
  return JSON.stringify(fresh) === JSON.stringify(old);
}

function addAssignment(draft: Draft, key: string, given: unknown, patches: Patch[]): void {
  const target = draft.base;
  if (given !== undefined || draft.isList) checkJson(given, draft.pathTo(key), unwrapDraft);
  // A copy, so that a reference which the run has kept leads to nothing that is stored.
  const value = copyJson(given, unwrapDraft);
  const old = Object.hasOwn(target, key) ? target[key] : undefined;
  const moved = !draft.isList && draft.removed?.has(key);
  if (moved || !isSame(value, old)) patches.push({ target, key, value });
}

function addListChanges(draft: Draft, patches: Patch[]): void {
  const target = draft.base;
  const before = target.length as number;
  const length = draft.proxy.length as number;
  const demandElement = (key: string): void => {
    if (!draft.owns(key)) throw notJson(draft.pathTo(key), "a gap in an array");
  };
  for (let index = before; index < length; index++) demandElement(`${index}`);
  for (const key of draft.removed ?? []) {
    if (Number(key) < length) demandElement(key);
    else patches.push({ target, key, value: undefined });
  }
  if (length !== before) patches.push({ target, key: "length", value: length });
  for (const [key, value] of draft.assigned ?? []) {
    if (key !== "length") addAssignment(draft, key, value, patches);
  }
}

/** What makes the data equal to its draft: nothing, if the changes cancel out. Throws for what JSON cannot hold. */
export function patchesOf(draft: Draft, patches: Patch[] = []): Patch[] {
  if (draft.isList) addListChanges(draft, patches);
  else {
    for (const key of draft.removed ?? []) patches.push({ target: draft.base, key, value: undefined });
    for (const [key, value] of draft.assigned ?? []) addAssignment(draft, key, value, patches);
  }
  for (const child of draft.children?.values() ?? []) patchesOf(child, patches);
  return patches;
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
