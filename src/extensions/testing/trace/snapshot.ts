// Copies values without running any of their code: no getter, proxy trap or `toJSON` is called. A read through one of
// lowdb's drafts, for one, would join its transaction and could make that conflict.
import { types } from "node:util";
import { isObject } from "../../../shared/values.js";
import type { Cause, Fields, Snapshot } from "./trace.js";

const MAX_FIELDS = 100;
const MAX_ITEMS = 25;
const MAX_DEPTH = 4;
/** For each field of the context, so that one large field does not cut another short. */
const MAX_VALUES = 150;

/** Where a client that is a plain object is likely to be. */
const CLIENT_NAME = /client$|^(?:api|app|bot|connection|socket)$/i;

/** A field that holds a value of its own. Anything that would take code to read is `undefined`. */
export function peek(owner: unknown, key: PropertyKey): unknown {
  if (Object(owner) !== owner || types.isProxy(owner) || types.isModuleNamespaceObject(owner))
    return undefined;
  return Object.getOwnPropertyDescriptor(owner, key)?.value;
}

/** Whether it is a literal object, of any realm. */
export function isPlain(value: unknown): value is object {
  if (!isObject(value) || types.isProxy(value)) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return !prototype || (!types.isProxy(prototype) && !Object.getPrototypeOf(prototype));
}

function classOf(value: object): string {
  const name = peek(peek(Object.getPrototypeOf(value), "constructor"), "name");
  return typeof name === "string" && name ? name : "Object";
}

class Copier {
  #left = MAX_VALUES;
  readonly #ancestors: Set<unknown>;

  constructor(root?: unknown) {
    this.#ancestors = new Set([root]);
  }

  field(owner: object, key: string, depth: number): Snapshot {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor && !("value" in descriptor)) return "[Getter]";
    const value: unknown = descriptor?.value;
    return CLIENT_NAME.test(key) && isPlain(value) ? "[Object]" : this.copy(value, depth);
  }

  copy(value: unknown, depth: number): Snapshot {
    this.#left--;
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number") return Number.isFinite(value) ? value + 0 : `[${value}]`;
    if (typeof value === "bigint") return `[${value}n]`;
    if (typeof value === "function") return "[Function]";
    if (!isObject(value)) return `[${String(value)}]`;
    if (types.isProxy(value)) return "[Proxy]";
    if (this.#ancestors.has(value)) return "[Circular]";
    this.#ancestors.add(value);
    try {
      return this.#object(value, depth);
    } catch {
      // Such as a module whose exports are not yet set.
      return "[Unreadable]";
    } finally {
      this.#ancestors.delete(value);
    }
  }

  #object(value: object, depth: number): Snapshot {
    const name = peek(value, "fullName");
    if (typeof name === "string" && peek(value, "lineage")) return `[Command ${name}]`;
    if (types.isDate(value)) return `[Date ${Date.prototype.toUTCString.call(value)}]`;
    if (types.isNativeError(value)) return `[${classOf(value)}: ${textAt(value, "message")}]`;
    if (classOf(value) === "URL") return `[URL ${URL.prototype.toString.call(value)}]`;
    const kind = classOf(value);
    const isCollection = (types.isMap(value) && kind === "Map") || (types.isSet(value) && kind === "Set");
    if (depth >= MAX_DEPTH || !(Array.isArray(value) || isCollection || isPlain(value))) return `[${kind}]`;

    const inner = depth + 1;
    if (Array.isArray(value)) return this.#take(value.length, (at) => this.field(value, `${at}`, inner));
    if (types.isSet(value)) {
      const items = Set.prototype.values.call(value);
      return this.#take(Reflect.get(Set.prototype, "size", value), () =>
        this.copy(items.next().value, inner),
      );
    }
    if (types.isMap(value)) {
      const entries = Map.prototype.entries.call(value);
      return this.#record(Reflect.get(Map.prototype, "size", value), (at) => {
        const [key, item] = entries.next().value!;
        return [Object(key) === key ? `[key ${at + 1}]` : String(key), this.copy(item, inner)];
      });
    }
    const keys = Object.keys(value);
    return this.#record(keys.length, (at) => [keys[at]!, this.field(value, keys[at]!, inner)]);
  }

  #take<Item>(count: number, read: (index: number) => Item): (Item | string)[] {
    const items: (Item | string)[] = [];
    while (items.length < Math.min(count, MAX_ITEMS) && this.#left > 0) items.push(read(items.length));
    return items.length < count ? [...items, `[${count - items.length} more]`] : items;
  }

  #record(count: number, read: (index: number) => [string, Snapshot]): Fields {
    return Object.fromEntries(
      this.#take(count, read).map((entry) => (typeof entry === "string" ? ["…", entry] : entry)),
    );
  }
}

/** The fields of a context or a reason, whatever its class is. Texts are whole: they are cut once secrets are out. */
export function snapshotFields(value: unknown): Fields {
  const isRecord = isObject(value) && !types.isProxy(value) && !Array.isArray(value);
  if (!isRecord || ArrayBuffer.isView(value) || types.isModuleNamespaceObject(value))
    return value === undefined ? {} : { "(value)": new Copier().copy(value, 0) };
  const keys = Object.keys(value);
  const entries = keys.slice(0, MAX_FIELDS).map((key) => [key, new Copier(value).field(value, key, 0)]);
  if (keys.length > MAX_FIELDS) entries.push(["…", `[${keys.length - MAX_FIELDS} more]`]);
  return Object.fromEntries(entries);
}

/** An error's name, message and stack may each be a getter, which reporting the error calls in any case. */
function textAt(error: object, key: string): string {
  try {
    return String(Reflect.get(error, key) ?? "");
  } catch {
    return "[Unreadable]";
  }
}

/**
 * The stack is followed by the error's `code`, numbers and booleans, such as `status`, and then by its first causes. `hide` takes the
 * secrets out of a value before it becomes text.
 */
export function snapshotError(
  error: Error,
  hide: (value: Snapshot) => Snapshot,
): NonNullable<Cause["error"]> {
  const print = (value: unknown): string => {
    const shown = hide(new Copier().copy(value, 0));
    return typeof shown === "string" ? shown : JSON.stringify(shown);
  };
  const describe = (each: Error): string => {
    // Another text or an object in a client's error may well be the request, with its credentials.
    const fields = Object.keys(each)
      .map((key) => [key, peek(each, key)] as const)
      .filter(([key, value]) =>
        typeof value === "string" ? key === "code" : ["number", "boolean"].includes(typeof value),
      );
    return textAt(each, "stack") + (fields.length ? `\nFields: ${print(Object.fromEntries(fields))}` : "");
  };
  const parts = [describe(error)];
  for (let cause = peek(error, "cause"); cause !== undefined && parts.length < MAX_DEPTH;) {
    parts.push(`Caused by: ${types.isNativeError(cause) ? describe(cause) : print(cause)}`);
    cause = peek(cause, "cause");
  }
  return { name: textAt(error, "name"), message: textAt(error, "message"), stack: parts.join("\n") };
}
