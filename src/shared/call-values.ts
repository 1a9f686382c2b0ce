// The values of a call that is kept as JSON: in a button's id, or until a question is answered.
import { assert, isRecord } from "./options.js";
import { isScalar } from "./values.js";

type Scalar = string | number | boolean;

/** What can stand for an argument's value. Something with an id, such as a user, is kept as that id. */
export type Packable = Scalar | URL | { readonly id: string };

/** Values by name, as they are kept. */
export type PackedValues = Readonly<Record<string, Scalar | readonly Scalar[]>>;

function pack(value: unknown, name: string, owner: string): Scalar {
  if (isScalar(value)) return value;
  const text = value instanceof URL ? value.href : (value as { id?: unknown } | null)?.id;
  const fix = `${name} must be text, a finite number, a boolean, a URL, something with an id, or a list of those`;
  assert(typeof text === "string", owner, fix);
  return text;
}

/** Leaves out the values that are `undefined`, and throws for one that cannot be kept. */
export function packValues(values: object, owner: string): PackedValues {
  assert(isRecord(values), owner, "give the values by name");
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [
      name,
      Array.isArray(value) ? value.map((item) => pack(item, name, owner)) : pack(value, name, owner),
    ]),
  );
}

/** A call as text: `"note add",{"text":"milk"}`. Posted buttons hold it, so the form must not change. */
export function writeCall(command: string, values: PackedValues): string {
  return JSON.stringify([command, ...(Object.keys(values).length ? [values] : [])]).slice(1, -1);
}

/** The call in a text, which is as little to be trusted as a typed line; none if `writeCall` cannot have made it. */
export function readCall(text: string): { path: string[]; values: PackedValues } | undefined {
  let call: unknown[];
  try {
    call = JSON.parse(`[${text}]`) as unknown[];
  } catch {
    return undefined;
  }
  const [command, values = {}] = call;
  if (typeof command !== "string" || !isRecord(values) || call.length > 2) return undefined;
  if (!Object.values(values).flat().every(isScalar)) return undefined;
  return { path: command.split(" "), values: values as PackedValues };
}
