// Questions about a value of unknown type.

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Whether it is an object literal or has no prototype. It goes by depth, so that those of another realm pass. */
export function isPlain(value: unknown): value is object {
  return isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}

/** The `code` of whatever was thrown. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}

/** Whether it is a string, a boolean or a finite number, which JSON gives back as they are. */
export function isScalar(value: unknown): value is string | number | boolean {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** Names a value that JSON cannot hold. */
export function describeValue(value: unknown): string {
  if (typeof value === "number" || value === undefined) return String(value);
  if (typeof value !== "object") return `a ${typeof value}`;
  return `an instance of ${value?.constructor?.name || "a class"}`;
}
