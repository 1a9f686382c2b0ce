type Fields = Record<PropertyKey, unknown>;

/** Adds the own enumerable fields of `source` to `target`. */
export function mergeInto(target: object, source: object): object {
  // Assigning "__proto__" would swap the prototype instead of adding a field.
  if (Object.hasOwn(source, "__proto__")) {
    return Object.defineProperties(target, Object.getOwnPropertyDescriptors({ ...source }));
  }
  return Object.assign(target as Fields, source);
}

/** A shallow copy that keeps the prototype, so the methods of a class instance stay reachable. */
export function copyContext(context: unknown = {}): object {
  if (typeof context !== "object" || Array.isArray(context)) {
    throw new TypeError("provide() needs an object as the context");
  }
  const prototype: object | null = Object.getPrototypeOf(context ?? {});
  return mergeInto(prototype === Object.prototype ? {} : Object.create(prototype), context ?? {});
}
