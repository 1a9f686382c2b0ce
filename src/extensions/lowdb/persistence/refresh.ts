// A later read is a three-way merge. It applies only what has changed in the file, and applies it in place.
// So references to stored objects stay valid, and unsaved changes survive.
import { isDeepStrictEqual } from "node:util";
import { fieldOf, isContainer, put, textOf, type Container } from "../json/value.js";

const idOf = (element: unknown): unknown => fieldOf(element, "id") ?? fieldOf(element, "_id");

const isScalarId = (id: unknown): boolean => typeof id === "string" || typeof id === "number";

/** Returns a function that finds an element of `list` with the same key as its argument. It gives each element once. */
function matcherFor(list: unknown[], keyOf: (element: unknown) => unknown): (like: unknown) => unknown {
  const groups = new Map<unknown, unknown[]>();
  for (const element of [...list].reverse()) {
    const key = keyOf(element);
    if (key !== undefined) (groups.get(key) ?? groups.set(key, []).get(key)!).push(element);
  }
  return (like) => groups.get(keyOf(like))?.pop();
}

/** The ids that only one element of a list has. */
function uniqueIds(list: unknown[]): Set<unknown> {
  const counts = new Map<unknown, number>();
  for (const id of list.map(idOf)) counts.set(id, (counts.get(id) ?? 0) + 1);
  return new Set([...counts].flatMap(([id, count]) => (count === 1 ? [id] : [])));
}

/** The objects that the data holds in more than one place. A change to one place must not reach the other. */
function sharedIn(data: unknown): Set<unknown> {
  const seen = new Set([data]);
  const shared = new Set<unknown>();
  for (const object of seen) {
    for (const value of isContainer(object) ? Object.values(object).filter(isContainer) : []) {
      (seen.has(value) ? shared : seen).add(value);
    }
  }
  return shared;
}

interface Merge {
  readonly shared: ReadonlySet<unknown>;
  readonly onConflict: () => void;
}

/**
 * Applies the difference between `base` and `fresh` to `held`, and returns the result.
 * Where `held` has a conflicting change, `fresh` wins and `onConflict` is called.
 */
export function refresh(held: unknown, base: unknown, fresh: unknown, onConflict: () => void): unknown {
  return refreshValue(held, base, fresh, { shared: sharedIn(held), onConflict });
}

function refreshValue(held: unknown, base: unknown, fresh: unknown, merge: Merge): unknown {
  if (held === fresh || isDeepStrictEqual(base, fresh)) return held;
  const alike = isContainer(held) && isContainer(fresh) && Array.isArray(held) === Array.isArray(fresh);
  // A different id means a different record. A reference to the old record must not reach the new one.
  const [ownId, freshId] = [idOf(held), idOf(fresh)];
  const isOther = isScalarId(ownId) && isScalarId(freshId) && ownId !== freshId;
  const inPlace = alike && Object.isExtensible(held) && !isOther && !merge.shared.has(held);
  if (inPlace && !Array.isArray(held)) return refreshRecord(held, base, fresh, merge);
  const [mine, before, theirs] = [held, base, fresh].map(textOf);
  if (mine !== before && theirs === before) return held;
  if (mine !== before && mine !== theirs) merge.onConflict();
  return inPlace && Array.isArray(held) ? refreshList(held, fresh as unknown as unknown[], merge) : fresh;
}

/** Elements may have moved, so they are matched by their contents, or else by a unique id. */
function refreshList(held: unknown[], fresh: unknown[], { shared }: Merge): unknown[] {
  const byText = matcherFor(held.filter(isContainer), textOf);
  const same = fresh.map((element) => (isContainer(element) ? byText(element) : undefined));
  const taken = new Set(same);
  const [heldIds, freshIds] = [uniqueIds(held), uniqueIds(fresh)];
  const byId = matcherFor(
    held.filter(
      (element) => !taken.has(element) && heldIds.has(idOf(element)) && freshIds.has(idOf(element)),
    ),
    idOf,
  );
  for (const [index, element] of fresh.entries()) {
    const old = same[index] ?? byId(element);
    held[index] = refreshValue(old, old, element, { shared, onConflict: () => undefined });
  }
  held.length = fresh.length;
  return held;
}

function refreshRecord(held: Container, base: unknown, fresh: Container, merge: Merge): Container {
  const keys = Object.keys(held);
  const entries = [...new Set([...Object.keys(fresh), ...keys])]
    .map(
      (key) =>
        [key, refreshValue(fieldOf(held, key), fieldOf(base, key), fieldOf(fresh, key), merge)] as const,
    )
    .filter(([, value]) => value !== undefined);
  const inOrder = keys.every((key, index) => key === entries[index]?.[0]);
  if (!inOrder) for (const key of keys) delete held[key];
  for (const [key, value] of entries) put(held, key, value);
  return held;
}
