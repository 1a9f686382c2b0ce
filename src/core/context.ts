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

/** Makes plain objects that, unlike `{}`, have room for more than four fields before they must grow. */
function Roomy(): void {}
Roomy.prototype = Object.prototype;

/** A shallow copy that keeps the prototype, so the methods of a class instance stay reachable. */
export function copyContext(context: unknown): object {
  context ??= {};
  if ((context as { __proto__?: unknown }).__proto__ === Object.prototype) {
    return Object.assign(new (Roomy as unknown as new () => object)(), context);
  }
  if (typeof context !== "object" || Array.isArray(context)) {
    throw new TypeError("provide() needs an object context");
  }
  return Object.assign(Object.create(Object.getPrototypeOf(context)), checkFields(context!));
}
