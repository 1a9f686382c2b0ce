// Checks and copies JSON values. JSON.stringify silently alters other values: NaN becomes null, and a Map becomes {}.
import { describeValue, isPlain, isScalar } from "../../../shared/values.js";

/** An object or an array, read by key. */
export type Container = Record<string, unknown>;

/** The keys that lead from the data to one of its values. */
export type Path = readonly (string | number)[];

/** Gives the plain object behind a proxy. */
type Unwrap = (value: object) => object;

/** How deep data may nest. The limit also ends the walk through a circular value. */
export const MAX_DEPTH = 500;

const SHOWN_KEYS = 8;
const itself: Unwrap = (value) => value;

/** Whether this is an array or a plain object, of any realm. */
export function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isPlain(value);
}

/** Reads an own field. It gives `undefined` for an inherited one, or if `object` is not a container. */
export function fieldOf(object: unknown, key: string): unknown {
  return isContainer(object) && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** The JSON text by which values are compared, if there is one. Another adapter's data need not be JSON. */
export function textOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

/** Sets an own field. A plain assignment to "__proto__" would replace the prototype instead. */
export function put(target: Container, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Writes a path as code would, such as `data.users[0]`. */
export function nameOf([name, ...keys]: Path): string {
  const steps = keys
    .slice(0, SHOWN_KEYS)
    .map((key) => (/^[a-z_$][\w$]*$/i.test(`${key}`) ? `.${key}` : `[${JSON.stringify(key)}]`));
  return `${name}${steps.join("")}${keys.length > SHOWN_KEYS ? "…" : ""}`;
}

/** The error for a value at `path` that JSON cannot hold. */
export function notJson(path: Path, what: string): TypeError {
  return new TypeError(
    `${nameOf(path)} is ${what}, which JSON cannot hold. ` +
      "Store plain objects, arrays, strings, finite numbers, booleans and null.",
  );
}

/** Throws unless `value` would come back from JSON as it is. A field that is `undefined` counts as absent. */
export function checkJson(value: unknown, path: Path, unwrap = itself): void {
  const keys = [...path];
  function check(given: unknown, key: string | number): void {
    if (given === null || isScalar(given)) return;
    keys.push(key);
    if (!isContainer(given)) throw notJson(keys, describeValue(given));
    if (keys.length > MAX_DEPTH) throw notJson(keys, `circular or over ${MAX_DEPTH} levels deep`);
    const source = unwrap(given) as Container;
    if (Array.isArray(source))
      for (let index = 0; index < source.length; index++) check(source[index], index);
    else {
      for (const name of Object.keys(source)) {
        const field = source[name];
        if (field !== undefined) check(field, name);
      }
    }
    keys.pop();
  }
  check(value, keys.pop()!);
}

/** Makes a deep copy of a checked value. Where `reuse` gives an object, that object is used in place of a copy. */
export function copyJson<Value>(value: Value, unwrap = itself, reuse?: (value: object) => unknown): Value {
  // JSON writes -0 as 0.
  if (typeof value !== "object" || value === null) return value === 0 ? (0 as Value) : value;
  const reused = reuse?.(value);
  if (reused) return reused as Value;
  const source = unwrap(value) as Container;
  if (Array.isArray(source))
    return Array.from(source, (item: unknown) => copyJson(item, unwrap, reuse)) as Value;
  const copy: Container = {};
  for (const key of Object.keys(source)) {
    if (source[key] !== undefined) put(copy, key, copyJson(source[key], unwrap, reuse));
  }
  return copy as Value;
}
