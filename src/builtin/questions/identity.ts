// Tells whether an argument's value is the one that it was in an earlier run.
import { isPlain } from "../../shared/values.js";
import { digest } from "../text/digest.js";
import { sha256 } from "../text/sha256.js";

/** Plain data is looked into this deep. */
const MAX_LEVELS = 64;
/** The class instances inside one another that are looked into. Further in are clients and caches, which keep changing. */
const MAX_INSTANCES = 4;

/** How a value is reduced to a digest. */
interface Method {
  hash(input: string | Uint8Array): string;
  /** Whether an object that has an id is the same for as long as its id is. */
  goesById(value: object): boolean;
}

/** An instance with an id, such as a client's user, has caches that keep changing. Plain data is compared whole. */
const CURRENT: Method = { hash: sha256, goesById: (value) => !isData(value) };
/** That of question records of version 1. */
const VERSION_1: Method = {
  hash: (input) => digest(typeof input === "string" ? input : input.join()),
  goesById: () => true,
};

const isData = (value: object): boolean => isPlain(value) || Array.isArray(value);

interface Depth {
  readonly method: Method;
  readonly levels: number;
  readonly instances: number;
  /** What each object has come to, so that it is read once. `null` while it is being read, which ends a cycle. */
  readonly known: Map<object, unknown>;
}

/** A getter or method that throws tells nothing of a value, and must not fail its command. */
function tryTo(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function bytesOf(value: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

function entriesOf(value: object): unknown[][] {
  if (value instanceof Map || value instanceof Set) return [...value.entries()];
  return Object.keys(value).map((key) => [key, tryTo(() => Reflect.get(value, key))]);
}

function contentOf(value: object, inside: Depth): unknown {
  const bytes = bytesOf(value);
  if (bytes) return inside.method.hash(bytes);
  // A date, a link, or a class whose fields are private, shows its value only in `toJSON` or `toString`.
  const json = tryTo(() => (value as { toJSON?: () => unknown }).toJSON?.());
  if (json !== undefined && json !== value) return identityAt(json, inside);
  // The text may be a mere label, so the fields count too.
  const text = Array.isArray(value) ? "" : tryTo(() => String(value));
  const fields = entriesOf(value).map((entry) => entry.map((part) => identityAt(part, inside)));
  return inside.method.hash(JSON.stringify([text, fields]));
}

function identityAt(value: unknown, { method, levels, instances, known }: Depth): unknown {
  if (typeof value !== "object" || value === null)
    return `${typeof value} ${typeof value === "function" ? "" : String(value)}`;
  const id = tryTo(() => (value as { id?: unknown }).id);
  if (["string", "number", "bigint"].includes(typeof id) && method.goesById(value)) return `id ${String(id)}`;
  if (known.has(value)) return known.get(value);
  const inside = {
    method,
    levels: levels + 1,
    instances: isData(value) ? instances : instances + 1,
    known,
  };
  if (inside.levels > MAX_LEVELS || inside.instances > MAX_INSTANCES) return null;
  known.set(value, null);
  const content = contentOf(value, inside);
  known.set(value, content);
  return content;
}

/** A digest of a value. */
export function identityOf(value: unknown, method = CURRENT): string {
  return method.hash(
    JSON.stringify(identityAt(value, { method, levels: 0, instances: 0, known: new Map() })),
  );
}

/** Whether `earlier` is the shorter digest that a record of version 1 has for this value. */
export function matchesVersion1(value: unknown, earlier: string): boolean {
  return earlier.length < 64 && earlier === identityOf(value, VERSION_1);
}
