import { draftOf, unwrapDraft, type Draft } from "./draft.js";
import type { Drafts } from "./scope.js";
import { Journal, type Patch } from "../json/undo-log.js";
import { checkJson, copyJson, notJson } from "../json/value.js";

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
