// A read changes only what has changed in the file, and does that to the objects that are held, so that references
// stay good and so do changes that are not saved yet.
import { isDeepStrictEqual } from "node:util";
import { textOf } from "./first-read.js";
import { isContainer, put, type Container } from "./json-value.js";

const field = (object: unknown, key: string): unknown =>
  isContainer(object) && Object.hasOwn(object, key) ? object[key] : undefined;

const idOf = (element: unknown): unknown => field(element, "id") ?? field(element, "_id");

/** Gives each element of `list` at most once, by its key. */
function takerOf(list: unknown[], keyOf: (element: unknown) => unknown): (like: unknown) => unknown {
  const groups = new Map<unknown, unknown[]>();
  for (const element of [...list].reverse()) {
    const key = keyOf(element);
    if (key !== undefined) (groups.get(key) ?? groups.set(key, []).get(key)!).push(element);
  }
  return (like) => groups.get(keyOf(like))?.pop();
}

/**
 * Gives `held` with the changes that lead from `base` to `fresh`. Where it has a different change of its own,
 * `fresh` wins and `onClash` is called.
 */
export function refresh(held: unknown, base: unknown, fresh: unknown, onClash: () => void): unknown {
  if (held === fresh || isDeepStrictEqual(base, fresh)) return held;
  const alike = isContainer(held) && isContainer(fresh) && Array.isArray(held) === Array.isArray(fresh);
  const inPlace = alike && Object.isExtensible(held);
  if (inPlace && !Array.isArray(held)) return refreshRecord(held, base, fresh, onClash);
  const [mine, before, theirs] = [held, base, fresh].map(textOf);
  if (mine !== before && theirs === before) return held;
  if (mine !== before && mine !== theirs) onClash();
  return inPlace && Array.isArray(held) ? refreshList(held, fresh as unknown as unknown[]) : fresh;
}

/** A position does not say which element it is, so one is known by its contents, or else by its id. */
function refreshList(held: unknown[], fresh: unknown[]): unknown[] {
  const byText = takerOf(held.filter(isContainer), textOf);
  const same = fresh.map((element) => (isContainer(element) ? byText(element) : undefined));
  const taken = new Set(same);
  const byId = takerOf(
    held.filter((element) => !taken.has(element)),
    idOf,
  );
  for (const [index, element] of fresh.entries()) {
    const old = same[index] ?? byId(element);
    held[index] = refresh(old, old, element, () => undefined);
  }
  held.length = fresh.length;
  return held;
}

function refreshRecord(held: Container, base: unknown, fresh: Container, onClash: () => void): Container {
  const keys = Object.keys(held);
  const entries = [...new Set([...Object.keys(fresh), ...keys])]
    .map((key) => [key, refresh(field(held, key), field(base, key), field(fresh, key), onClash)] as const)
    .filter(([, value]) => value !== undefined);
  const inOrder = keys.every((key, index) => key === entries[index]?.[0]);
  if (!inOrder) for (const key of keys) delete held[key];
  for (const [key, value] of entries) put(held, key, value);
  return held;
}
