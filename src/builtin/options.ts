// Checks of what a programmer passes to a factory. Each throws with the owner's name and the fix.

/** The longest delay that `setTimeout` honours; a longer one fires at once. */
export const MAX_DELAY = 2 ** 31 - 1;

export function demand(condition: unknown, owner: string, fix: string): asserts condition {
  if (!condition) throw new TypeError(`${owner}: ${fix}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isStringList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** Refuses a misspelt option, which would otherwise be ignored without a word. */
export function demandKeys(options: unknown, owner: string, known: readonly string[]): void {
  demand(isRecord(options), owner, `expected an object with ${known.join(", ")}`);
  for (const key of Object.keys(options)) {
    demand(known.includes(key), owner, `"${key}" is not known; use ${known.join(", ")}`);
  }
}

export function demandCount(value: unknown, owner: string, name: string): asserts value is number {
  demand(
    Number.isSafeInteger(value) && (value as number) > 0,
    owner,
    `${name} must be a whole number above 0`,
  );
}

export function demandFunction(value: unknown, owner: string, name: string): void {
  demand(typeof value === "function", owner, `${name} must be a function`);
}

/** Checks the options that, when given, must be functions. */
export function demandCallbacks(options: object, owner: string, names: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && names.includes(name)) demandFunction(value, owner, name);
  }
}
