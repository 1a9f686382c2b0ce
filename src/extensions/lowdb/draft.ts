// A run works on a draft: it looks like the data, but keeps its changes to itself. Only the objects that the run
// visits get one, so the cost does not grow with the data.
import { inspect } from "node:util";
import { describeValue, isContainer, notJson, put, type Container, type Path } from "./json-value.js";

const DRAFT = Symbol("draft");
const LIST_MEMBERS = Array.prototype as unknown as Record<string | symbol, unknown>;

/** Whether a key names an element of an array. */
export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);

/** One level of what a draft holds now, as an ordinary object or array. Anything else is given back. */
export function unwrapDraft(value: object): object {
  return (value as { [DRAFT]?: Draft })[DRAFT]?.flatten() ?? value;
}

// console.log looks past a proxy, at its target.
function show(this: object): object {
  return unwrapDraft(this);
}

/**
 * The changes to one object or array, and the handler of the proxy that stands for it. An object inherits
 * nothing, so that a user named "constructor" or "__proto__" is a key like any other.
 */
export class Draft implements ProxyHandler<object> {
  readonly proxy: Container;
  readonly isList: boolean;
  /** Values as the run gave them, which it may go on changing until it ends. */
  assigned: Map<string, unknown> | undefined;
  /** Keys of `base` that were deleted, even if they were assigned again since. */
  removed: Set<string> | undefined;
  /** Drafts of the values of `base` that were visited and are still in their place. */
  children: Map<string, Draft> | undefined;

  constructor(
    readonly base: Container,
    /** Throws once changes are no longer accepted. */
    private readonly demandOpen: () => void,
    private readonly parent?: Draft,
    private readonly key = "",
  ) {
    this.isList = Array.isArray(base);
    const target: object = this.isList ? [] : {};
    (target as Record<symbol, unknown>)[inspect.custom] = show;
    this.proxy = new Proxy(target, this) as Container;
  }

  pathTo(key: string): Path {
    return [...(this.parent?.pathTo(this.key) ?? []), this.isList && isIndex(key) ? Number(key) : key];
  }

  owns(key: string | symbol): boolean {
    if (typeof key !== "string") return false;
    return this.assigned?.has(key) || (Object.hasOwn(this.base, key) && !this.removed?.has(key));
  }

  flatten(): object {
    if (!this.assigned && !this.removed && !this.children) return this.base;
    const flat = (this.isList ? [] : {}) as Container;
    for (const key of this.ownKeys()) {
      const visited = this.assigned?.has(key) || this.children?.has(key);
      put(flat, key, visited ? this.read(key) : this.base[key]);
    }
    return flat;
  }

  private read(key: string): unknown {
    if (this.assigned?.has(key)) return this.assigned.get(key);
    const value = this.base[key];
    if (typeof value !== "object" || value === null) return value;
    let child = this.children?.get(key);
    if (child?.base !== value) {
      // Changes made through the methods of a Date or a Map could be neither seen nor undone.
      if (!isContainer(value)) throw notJson(this.pathTo(key), describeValue(value));
      (this.children ??= new Map()).set(key, (child = new Draft(value, this.demandOpen, this, key)));
    }
    return child.proxy;
  }

  get(_: object, key: string | symbol): unknown {
    if (key === DRAFT) return this;
    if (typeof key === "string" && this.owns(key)) return this.read(key);
    return this.isList && key !== "__proto__" ? LIST_MEMBERS[key] : undefined;
  }

  has(_: object, key: string | symbol): boolean {
    return this.owns(key) || (this.isList && key in LIST_MEMBERS);
  }

  set(target: object, key: string | symbol, value: unknown): boolean {
    this.demandOpen();
    if (typeof key !== "string") throw notJson(this.pathTo(String(key)), "under a symbol");
    // `data.users = data.users || {}` moves nothing.
    if (value !== undefined && this.children?.get(key)?.proxy === value) return true;
    const assigned = (this.assigned ??= new Map());
    if (this.isList) {
      const length = this.read("length") as number;
      if (key === "length") {
        // A real array refuses a length that is not valid.
        value = Object.assign([], { length: value }).length;
        for (let index = value as number; index < length; index++) this.deleteProperty(target, `${index}`);
      } else if (!isIndex(key)) throw notJson(this.pathTo(key), "a named field of an array");
      else if (Number(key) >= length) assigned.set("length", Number(key) + 1);
    }
    assigned.set(key, value);
    this.children?.delete(key);
    return true;
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    this.demandOpen();
    if (typeof key !== "string" || !this.owns(key)) return true;
    if (this.isList && key === "length") return false;
    this.assigned?.delete(key);
    this.children?.delete(key);
    if (Object.hasOwn(this.base, key)) (this.removed ??= new Set()).add(key);
    return true;
  }

  ownKeys(): string[] {
    const own = Object.keys(this.base);
    if (this.isList) own.push("length");
    if (!this.assigned && !this.removed) return own;
    // An object puts the keys in the order that the data will have.
    const order: Container = Object.create(null);
    for (const key of own) if (!this.removed?.has(key)) order[key] = true;
    for (const key of this.assigned?.keys() ?? []) order[key] = true;
    return Object.keys(order);
  }

  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    if (typeof key !== "string" || !this.owns(key)) return undefined;
    const ordinary = !this.isList || key !== "length";
    return { value: this.read(key), writable: true, enumerable: ordinary, configurable: ordinary };
  }

  defineProperty(target: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return "value" in descriptor && this.set(target, key, descriptor.value);
  }

  getPrototypeOf(): object | null {
    return this.isList ? Array.prototype : null;
  }

  setPrototypeOf(): boolean {
    return false;
  }

  preventExtensions(): boolean {
    return false;
  }
}
