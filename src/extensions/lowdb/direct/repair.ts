import { checkJson, fieldOf, isContainer, MAX_DEPTH, put, type Container, type Path } from "../json/value.js";

/**
 * Turns the data into valid JSON, in place. A Date becomes its text. Any other value that JSON cannot hold is reset
 * to what `saved` has at the same path. It returns the error for the first value that was reset.
 */
export function repair(root: Container, saved: unknown): unknown {
  let first: unknown;
  const ancestors = new Set<unknown>();
  function visit(owner: Container, before: unknown, path: Path): void {
    ancestors.add(owner);
    const isList = Array.isArray(owner);
    for (const key of isList ? Array.from(owner.keys(), String) : Object.keys(owner)) {
      const value = owner[key];
      if (typeof value === "string" || Number.isFinite(value) || (value === undefined && !isList)) continue;
      const old = fieldOf(before, key);
      const at = [...path, isList ? Number(key) : key];
      if (isContainer(value) && !ancestors.has(value) && at.length < MAX_DEPTH) visit(value, old, at);
      else if (value instanceof Date && !Number.isNaN(value.getTime())) put(owner, key, value.toJSON());
      else {
        try {
          checkJson(value, at);
        } catch (error) {
          first ??= error;
          if (old === undefined && !isList) delete owner[key];
          else put(owner, key, old ?? null);
        }
      }
    }
    ancestors.delete(owner);
  }
  visit(root, { data: saved }, []);
  return first;
}
