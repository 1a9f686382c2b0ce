import { checkJson, isContainer, MAX_DEPTH, put, type Container, type Path } from "../json/value.js";

/**
 * Makes the data what its file will hold. A Date becomes its text. Any other value that JSON cannot hold gives way
 * to what `saved` has in that place, and the error for the first of them is returned.
 */
export function repair(holder: Container, saved: unknown): unknown {
  let first: unknown;
  const owners = new Set<unknown>();
  function visit(owner: Container, before: unknown, path: Path): void {
    owners.add(owner);
    const isList = Array.isArray(owner);
    for (const key of isList ? Array.from(owner.keys(), String) : Object.keys(owner)) {
      const value = owner[key];
      if (typeof value === "string" || Number.isFinite(value) || (value === undefined && !isList)) continue;
      const old = isContainer(before) && Object.hasOwn(before, key) ? before[key] : undefined;
      const place = [...path, isList ? Number(key) : key];
      if (isContainer(value) && !owners.has(value) && place.length < MAX_DEPTH) visit(value, old, place);
      else if (value instanceof Date && !Number.isNaN(value.getTime())) put(owner, key, value.toJSON());
      else {
        try {
          checkJson(value, place);
        } catch (error) {
          first ??= error;
          if (old === undefined && !isList) delete owner[key];
          else put(owner, key, old ?? null);
        }
      }
    }
    owners.delete(owner);
  }
  visit(holder, { data: saved }, []);
  return first;
}
