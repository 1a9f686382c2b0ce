// Tells whether an argument's value is the one that it was in an earlier run.
import { isPlain } from "../../shared/values.js";
import { digest } from "../text/digest.js";

/** Plain data is looked into this deep. */
const MAX_LEVELS = 64;
/** The class instances inside one another that are looked into. Further in are clients and caches, which keep changing. */
const MAX_INSTANCES = 4;

interface Depth {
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
  if (bytes) return digest(bytes.join());
  // A date, a link, or a class whose fields are private, shows its value only in `toJSON` or `toString`.
  const json = tryTo(() => (value as { toJSON?: () => unknown }).toJSON?.());
  if (json !== undefined && json !== value) return identityAt(json, inside);
  // The text may be a mere label, so the fields count too.
  const text = Array.isArray(value) ? "" : tryTo(() => String(value));
  const fields = entriesOf(value).map((entry) => entry.map((part) => identityAt(part, inside)));
  return digest(JSON.stringify([text, fields]));
}

function identityAt(value: unknown, { levels, instances, known }: Depth): unknown {
  if (typeof value !== "object" || value === null)
    return `${typeof value} ${typeof value === "function" ? "" : String(value)}`;
  const id = tryTo(() => (value as { id?: unknown }).id);
  if (["string", "number", "bigint"].includes(typeof id)) return `id ${String(id)}`;
  if (known.has(value)) return known.get(value);
  const inside = {
    levels: levels + 1,
    instances: isPlain(value) || Array.isArray(value) ? instances : instances + 1,
    known,
  };
  if (inside.levels > MAX_LEVELS || inside.instances > MAX_INSTANCES) return null;
  known.set(value, null);
  const content = contentOf(value, inside);
  known.set(value, content);
  return content;
}

/** A digest of a value. Something with an id, such as a user, is the same for as long as its id is. */
export function identityOf(value: unknown): string {
  return digest(JSON.stringify(identityAt(value, { levels: 0, instances: 0, known: new Map() })));
}
