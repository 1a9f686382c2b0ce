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
