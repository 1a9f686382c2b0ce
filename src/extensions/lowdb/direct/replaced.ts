import { fieldOf, isContainer, type Container } from "../json/value.js";
import { entriesOf, hasContents, type Contents, type Snapshot } from "./snapshot.js";

/** An object that has left the data, and the new object in its place. */
export interface Replacement {
  readonly old: Container;
  /** What `old` held when it was last seen in the data. */
  readonly contents: Contents;
  readonly successor: Container;
  /** The nearest key above it that is not a position in a list. */
  readonly key: string;
}

/** The objects that were replaced between two snapshots, outer ones first. A deleted object does not count. */
export function findReplaced(before: Snapshot, now: Snapshot): Replacement[] {
  const found = new Map<Container, Replacement>();
  function compare(owner: Container, contents: Contents, current: Container, ownerKey: string): void {
    for (const [key, old] of entriesOf(owner, contents)) {
      const successor = fieldOf(current, key);
      if (old === successor || !isContainer(old) || !isContainer(successor)) continue;
      const held = before.objects.get(old);
      if (!held || now.objects.has(old) || before.objects.has(successor)) continue;
      found.set(old, { old, contents: held, successor, key: Array.isArray(owner) ? ownerKey : key });
    }
  }
  const keys = new Map<unknown, string>();
  for (const [object, contents] of before.objects) {
    if (!Array.isArray(object)) {
      contents.forEach((value, at) => Array.isArray(value) && keys.set(value, contents[at - 1] as string));
    }
    if (!now.objects.has(object) || hasContents(object, contents)) continue;
    compare(object, contents, object, keys.get(object) ?? "data");
  }
  for (const { old, contents, successor, key } of found.values()) compare(old, contents, successor, key);
  return [...found.values()];
}

/** The entries that `object` has gained since it had `contents`. Emptying or sorting an object adds none. */
export function addedEntries(object: Container, contents: Contents): [string, unknown][] {
  if (hasContents(object, contents)) return [];
  if (!Array.isArray(object)) {
    const before = new Map(entriesOf(object, contents));
    return Object.entries(object).filter(([key, value]) => !Object.is(value, before.get(key)));
  }
  const left = new Map<unknown, number>();
  for (const value of contents) left.set(value, (left.get(value) ?? 0) + 1);
  return Object.entries(object).filter(([, value]) => {
    const count = left.get(value) ?? 0;
    left.set(value, count - 1);
    return count <= 0;
  });
}
