// Checks of what a programmer passes to a factory. Each throws with the owner's name and the fix.

/** The longest delay that `setTimeout` honours; a longer one fires at once. */
export const MAX_DELAY = 2 ** 31 - 1;

export function assert(condition: unknown, owner: string, fix: string): asserts condition {
  // By `owner`, the engine tells a factory that was piped without its parentheses from a stage that has failed.
  if (!condition) throw Object.defineProperty(new TypeError(`${owner}: ${fix}.`), "owner", { value: owner });
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isStringList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

export function assertCount(value: unknown, owner: string, name: string): asserts value is number {
  assert(
    Number.isSafeInteger(value) && (value as number) > 0,
    owner,
    `${name} must be a whole number above 0`,
  );
}

export function assertFunction(value: unknown, owner: string, name: string): void {
  assert(typeof value === "function", owner, `${name} must be a function`);
}

/**
 * What an option must be: a `typeof`, a whole number above 0, one that a timer can also wait for, a registry of
 * commands, or anything, where the owner has a check of its own.
 */
type Kind = keyof typeof WORDS | "count" | "delay" | "registry" | "any";

const WORDS = {
  string: "a string",
  boolean: "true or false",
  number: "a number",
  function: "a function",
  object: "an object",
};

function assertKind(value: unknown, kind: Kind, owner: string, name: string): void {
  if (value === undefined || kind === "any") return;
  if (kind === "registry") assertRegistry(value, `${owner}, ${name}`);
  else if (kind === "count" || kind === "delay") {
    assertCount(value, owner, name);
    assert(kind === "count" || value <= MAX_DELAY, owner, `${name} must be at most ${MAX_DELAY}`);
  } else assert(value !== null && typeof value === kind, owner, `${name} must be ${WORDS[kind]}`);
}

/** Refuses an option that is of the wrong kind, or misspelt and so would be ignored. Any may be left out. */
export function assertOptions(options: unknown, owner: string, kinds: Readonly<Record<string, Kind>>): void {
  const known = Object.keys(kinds).join(", ");
  assert(isRecord(options), owner, `expected an object with ${known}`);
  for (const [name, value] of Object.entries(options)) {
    assert(Object.hasOwn(kinds, name), owner, `"${name}" is not known; use ${known}`);
    assertKind(value, kinds[name]!, owner, name);
  }
}

export function assertRegistry(registry: unknown, owner: string): void {
  const { get, list } = (registry ?? {}) as { get?: unknown; list?: unknown };
  assert(
    typeof get === "function" && typeof list === "function",
    owner,
    "give it a registry from createRegistry()",
  );
}

/** A factory that takes nothing is given a context when it is piped without being called. */
export function assertNoArguments(given: readonly unknown[], name: string): void {
  assert(!given.length, `${name}()`, `it takes no arguments; add it with its parentheses, as ${name}()`);
}
