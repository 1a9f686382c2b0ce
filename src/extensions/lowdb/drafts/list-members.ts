const MEMBERS = Array.prototype as unknown as Record<string | symbol, (...args: unknown[]) => unknown>;

/**
 * What the draft of an array inherits. Its searches compare by `originOf`, so that they find an object whether
 * they are given its draft or the object itself.
 */
export function listMembers(originOf: (value: unknown) => unknown): Record<string | symbol, unknown> {
  const members: Record<string | symbol, unknown> = Object.create(MEMBERS);
  for (const name of ["includes", "indexOf", "lastIndexOf"]) {
    members[name] = function (this: unknown[], wanted: unknown, ...rest: unknown[]): unknown {
      const list = typeof wanted === "object" ? Array.from(this, originOf) : this;
      return MEMBERS[name]!.call(list, originOf(wanted), ...rest);
    };
  }
  return members;
}
