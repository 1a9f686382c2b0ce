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

/** What an option must be: a `typeof`, a whole number above 0, or one that a timer can also wait for. */
type Kind = "string" | "boolean" | "number" | "function" | "object" | "count" | "delay";

const WORDS = {
  string: "a string",
  boolean: "true or false",
  number: "a number",
  function: "a function",
  object: "an object",
};

/** Refuses an option that is misspelt or of the wrong kind. Any of them may be left out. */
export function demandFields(options: unknown, owner: string, kinds: Readonly<Record<string, Kind>>): void {
  demandKeys(options, owner, Object.keys(kinds));
  for (const [name, value] of Object.entries(options as object)) {
    const kind = kinds[name]!;
    if (value === undefined) continue;
    if (kind === "count" || kind === "delay") {
      demandCount(value, owner, name);
      demand(kind === "count" || value <= MAX_DELAY, owner, `${name} must be at most ${MAX_DELAY}`);
    } else demand(value !== null && typeof value === kind, owner, `${name} must be ${WORDS[kind]}`);
  }
}

export function demandRegistry(registry: unknown, owner: string): void {
  const { get, list } = (registry ?? {}) as { get?: unknown; list?: unknown };
  demand(
    typeof get === "function" && typeof list === "function",
    owner,
    "give it a registry from createRegistry()",
  );
}

/** A factory that takes nothing is given a context when it is piped without being called. */
export function demandCalled(given: readonly unknown[], name: string): void {
  demand(!given.length, `${name}()`, `it takes no arguments; add it with its parentheses, as ${name}()`);
}
