import type { Arg, InferArg } from "../../index.js";
import { assert } from "../../shared/options.js";

/** Sets these ids apart from those of other code. Old messages keep their ids, so the format must not change. */
const MARK = "pc:";
const MAX_LENGTH = 100;

type Scalar = string | number | boolean;
type Packable = Scalar | URL | { readonly id: string };

/** The values that a command with the arguments `Args` can be given; any that fit in an id, if those are not named. */
type PackedValues<Args> = string extends keyof Args
  ? Readonly<Record<string, Packable | readonly Packable[] | undefined>>
  : { readonly [Name in keyof Args]?: AsPacked<InferArg<Args[Name]>> };
type AsPacked<Value> = Value extends readonly (infer Item)[]
  ? readonly AsPacked<Item>[]
  : Value extends Scalar | undefined
    ? Value
    : Extract<Value, Packable> | string;

function isScalar(value: unknown): value is Scalar {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function pack(value: unknown, name: string, owner: string): Scalar {
  if (isScalar(value)) return value;
  const text = value instanceof URL ? value.href : (value as { id?: unknown } | null)?.id;
  const fix = `${name} must be text, a finite number, a boolean, a URL, something with an id, or a list of those`;
  assert(typeof text === "string", owner, fix);
  return text;
}

/**
 * The custom id of a button, select menu or modal that calls a command with these arguments.
 * Name the command's `args` as the type argument to have the compiler check them.
 *
 * @example new ButtonBuilder().setCustomId(customId("roll", { sides: 20 }))
 */
export function customId<Args extends Readonly<Record<string, Arg>> = Record<string, Arg>>(
  command: string,
  values?: NoInfer<PackedValues<Args>>,
): string {
  const named = typeof command === "string" && command.trim();
  assert(named, "customId()", 'name a command, such as "roll" or "note add"');
  const owner = `customId("${command}")`;
  assert(typeof (values ?? {}) === "object" && !Array.isArray(values), owner, "give the values by name");
  const entries = Object.entries(values ?? {}).flatMap(([name, value]: [string, unknown]) => {
    if (value === undefined) return [];
    return [
      [name, Array.isArray(value) ? value.map((item) => pack(item, name, owner)) : pack(value, name, owner)],
    ];
  });
  const call = [named.replace(/\s+/g, " "), ...(entries.length ? [Object.fromEntries(entries)] : [])];
  const id = MARK + JSON.stringify(call).slice(1, -1);
  if (id.length <= MAX_LENGTH) return id;
  throw new RangeError(
    `${owner}: the id has ${id.length} characters and Discord allows ${MAX_LENGTH}; store long values and pack their key.`,
  );
}

/** The call in an id, which is as little to be trusted as typed text; none if `customId` cannot have made it. */
export function readCustomId(id: string): { path: string[]; values: Record<string, unknown> } | undefined {
  if (!id.startsWith(MARK)) return undefined;
  let call: unknown[];
  try {
    call = JSON.parse(`[${id.slice(MARK.length)}]`) as unknown[];
  } catch {
    return undefined;
  }
  const [command, values = {}] = call;
  if (typeof command !== "string" || typeof values !== "object" || !values || Array.isArray(values))
    return undefined;
  if (call.length > 2 || !Object.values(values).flat().every(isScalar)) return undefined;
  return { path: command.split(" "), values: values as Record<string, unknown> };
}
