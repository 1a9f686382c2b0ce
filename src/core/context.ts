/** Assigning a field named "__proto__" would swap the context's prototype, so it is refused. */
export function checkFields<Fields extends object>(fields: Fields): Fields {
  // The first test is there for speed: for an object literal, the compiler works it out ahead of time.
  if (
    (fields as { __proto__?: unknown }).__proto__ !== Object.prototype &&
    Object.hasOwn(fields, "__proto__")
  ) {
    throw new TypeError("__proto__ cannot be a field");
  }
  return fields;
}

/** A shallow copy that keeps the prototype, so the methods of a class instance stay reachable. */
export function copyContext(context: unknown): object {
  context ??= {};
  if (typeof context !== "object" || Array.isArray(context)) {
    throw new TypeError("provide() needs an object as the context");
  }
  const prototype: object | null = Object.getPrototypeOf(checkFields(context!));
  return Object.assign(prototype === Object.prototype ? {} : Object.create(prototype), context);
}
