import { draftOf, unwrapDraft, type Draft } from "./draft.js";
import { ListDraft, type Move } from "./list-draft.js";
import type { DraftScope } from "./scope.js";
import { UndoLog, valueAt, type Patch } from "../json/undo-log.js";
import { checkJson, copyJson, notJson } from "../json/value.js";

function changesNothing(patch: Patch): boolean {
  const [value, old] = [patch.value, valueAt(patch)];
  if (typeof value !== "object" || typeof old !== "object") return value === old;
  return JSON.stringify(copyJson(value, unwrapDraft)) === JSON.stringify(old);
}

function addAssignment(draft: Draft, key: string, value: unknown, patches: Patch[]): void {
  if (value !== undefined || draft instanceof ListDraft) checkJson(value, draft.pathTo(key), unwrapDraft);
  if (value !== undefined || Object.hasOwn(draft.base, key)) patches.push({ target: draft.base, key, value });
}

function addListChanges(draft: ListDraft, patches: Patch[]): void {
  const moves = draft.settle();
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
  for (const move of moves) patches.push(move);
  for (const [key, value] of draft.assigned ?? []) {
    if (key !== "length") addAssignment(draft, key, value, patches);
  }
}

/**
 * The patches that make the data equal to its draft, or none if the changes cancel out.
 * It throws for non-JSON values.
 */
export function patchesOf(root: Draft): Patch[] {
  const uncopied: (Patch | Move)[] = [];
  const collected = new Set<Draft>();
  function collect(draft: Draft): void {
    collected.add(draft);
    const target = draft.base;
    if (draft instanceof ListDraft) addListChanges(draft, uncopied);
    else {
      for (const key of draft.removed ?? []) uncopied.push({ target, key, value: undefined });
      for (const [key, value] of draft.assigned ?? []) addAssignment(draft, key, value, uncopied);
    }
    for (const key of draft.visitedKeys()) {
      const child = draft.childAt(key);
      if (child && collected.has(child)) addAssignment(draft, key, child.proxy, uncopied);
      else if (child) collect(child);
    }
  }
  // A moved object keeps its identity, since other code may hold it. Every other object is copied. That way nothing
  // is stored in two places, and the run's own objects cannot reach stored ones.
  function reuse(value: object): object | undefined {
    const draft = draftOf(value);
    if (draft?.scope.merged) return reuse(draft.base);
    if (!draft || root.scope.existing.get(draft.base) !== draft || collected.has(draft)) return undefined;
    collect(draft);
    return draft.base;
  }

  collect(root);
  if (uncopied.every(changesNothing)) return [];
  const patches: Patch[] = [];
  // `reuse` appends to `uncopied` during this loop.
  for (const patch of uncopied) {
    patches.push("moved" in patch ? patch : { ...patch, value: copyJson(patch.value, unwrapDraft, reuse) });
  }
  return patches;
}

/** Applies a nested transaction's changes to the outer one's drafts. */
export function mergeIntoOuter(scope: DraftScope): void {
  const patches: Patch[] = [];
  for (const draft of scope.existing.values()) {
    for (const move of draft instanceof ListDraft ? draft.settle() : []) patches.push(move);
    const { base: target, removed, assigned } = draft;
    for (const key of removed ?? []) patches.push({ target, key, value: undefined });
    for (const [key, value] of assigned ?? []) patches.push({ target, key, value });
  }
  new UndoLog().apply(patches);
  for (const draft of scope.existing.values()) draft.forgetChanges();
  scope.merged = true;
}
