// A run works on a draft: it looks like the data, but keeps its changes to itself. Only the objects that the run
// visits get one, so the cost does not grow with the data.
import { inspect } from "node:util";
import {
  describeValue,
  isContainer,
  nameOf,
  notJson,
  put,
  type Container,
  type Path,
} from "../json/value.js";
import { listMembers } from "./list-members.js";
import { ABSENT, Reads } from "./read-set.js";

const DRAFT = Symbol("draft");
const LIST_MEMBERS = listMembers(originOf);

/** What a draft needs of the `Drafts` of its transaction. */
export interface DraftOwner {
  readonly existing: ReadonlyMap<object, Draft>;
  readonly merged: boolean;
  changed: boolean;
  assertOpen(): void;
  isOpen(): boolean;
  assigning(value: unknown): void;
  over(base: Container, parent?: Draft, key?: string): Draft;
  adopt(given: unknown, parent: Draft, key: string): unknown;
}

/** Whether a key names an element of an array. */
const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);

/** The draft whose proxy this is. */
export function draftOf(value: unknown): Draft | undefined {
  return typeof value === "object" ? (value as { [DRAFT]?: Draft } | null)?.[DRAFT] : undefined;
}

/** The object behind every draft of it. Anything else is given back. */
function originOf(value: unknown): unknown {
  const draft = draftOf(value);
  return draft ? originOf(draft.base) : value;
}

/** One level of what a draft holds now, as an ordinary object or array. Anything else is given back. */
export function unwrapDraft(value: object): object {
  const draft = draftOf(value);
  return draft ? unwrapDraft(draft.flatten()) : value;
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
  readonly reads: Reads;

  constructor(
    readonly base: Container,
    readonly drafts: DraftOwner,
    private readonly parent?: Draft,
    private readonly key = "",
    /** Whether the run supplied `base`. It may still hold that, so changes go straight into it. */
    readonly isNew = false,
  ) {
    this.isList = Array.isArray(base);
    this.reads = new Reads(base);
    const target: object = this.isList ? [] : {};
    (target as Record<symbol, unknown>)[inspect.custom] = show;
    this.proxy = new Proxy(target, this) as Container;
  }

  /** Once a nested transaction is kept, its drafts pass every change on to the outer one's. */
  private get direct(): boolean {
    return this.isNew || this.drafts.merged;
  }

  /** Whether it stands for `db.data` itself. */
  get isTop(): boolean {
    return !!this.parent && !this.parent.parent;
  }

  get path(): Path {
    return this.parent?.pathTo(this.key) ?? [];
  }

  pathTo(key: string): Path {
    return [...this.path, this.isList && isIndex(key) ? Number(key) : key];
  }

  /** Names a place that is no longer as the run saw it. */
  findStale(): string | undefined {
    const key = this.reads.findChanged();
    if (key !== undefined) return nameOf(this.pathTo(key));
    return this.reads.hasOtherKeys() ? nameOf(this.path) : undefined;
  }

  /** The draft of the value of `base` at a key, if the run visited it and left it there. */
  childAt(key: string): Draft | undefined {
    if (this.assigned?.has(key) || this.removed?.has(key)) return undefined;
    return this.drafts.existing.get(this.reads.values?.get(key) as object);
  }

  visitedKeys(): Iterable<string> {
    return this.reads.values?.keys() ?? [];
  }

  owns(key: string | symbol): boolean {
    if (typeof key !== "string") return false;
    return this.assigned?.has(key) || (!this.removed?.has(key) && this.reads.look(key) !== ABSENT);
  }

  flatten(): object {
    if (this.direct || !this.reads.values) return this.base;
    const flat = (this.isList ? [] : {}) as Container;
    for (const key of this.keys(Object.keys(this.base))) {
      put(
        flat,
        key,
        this.assigned?.has(key) ? this.assigned.get(key) : (this.childAt(key)?.proxy ?? this.base[key]),
      );
    }
    return flat;
  }

  private read(key: string): unknown {
    if (this.assigned?.has(key)) return this.drafts.adopt(this.assigned.get(key), this, key);
    const value = this.base[key];
    if (typeof value !== "object" || value === null) return value;
    if (this.direct || draftOf(value)?.drafts.merged) return this.drafts.adopt(value, this, key);
    // Changes made through the methods of a Date or a Map could be neither seen nor undone.
    if (!isContainer(value)) throw notJson(this.pathTo(key), describeValue(value));
    return this.drafts.over(value, this, key).proxy;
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
    this.drafts.assertOpen();
    if (typeof key !== "string") throw notJson(this.pathTo(String(key)), "under a symbol");
    if (this.isList && key !== "length" && !isIndex(key))
      throw notJson(this.pathTo(key), "a named field of an array");
    if (this.direct) {
      const given = draftOf(value);
      put(this.base, key, given?.isNew ? given.base : value);
      return true;
    }
    // `data.users = data.users || {}` moves nothing.
    const given = draftOf(value);
    if (given && given === this.childAt(key)) return true;
    this.reads.look(key);
    this.drafts.assigning(value);
    const assigned = (this.assigned ??= new Map());
    if (this.isList) {
      const length = this.get(target, "length") as number;
      if (key === "length") {
        // A real array refuses a length that is not valid.
        value = Object.assign([], { length: value }).length;
        for (let index = value as number; index < length; index++) this.deleteProperty(target, `${index}`);
      } else if (Number(key) >= length) assigned.set("length", Number(key) + 1);
    }
    assigned.set(key, value);
    return true;
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    this.drafts.assertOpen();
    if (typeof key !== "string" || !this.owns(key)) return true;
    if (this.isList && key === "length") return false;
    if (this.direct) return Reflect.deleteProperty(this.base, key);
    this.drafts.changed = true;
    this.assigned?.delete(key);
    if (Object.hasOwn(this.base, key)) (this.removed ??= new Set()).add(key);
    return true;
  }

  ownKeys(): string[] {
    return this.keys(this.reads.list());
  }

  private keys(stored: string[]): string[] {
    const own = this.isList ? [...stored, "length"] : stored;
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

  /** That of plain data, which strict comparisons look at. No read goes through it. */
  getPrototypeOf(): object {
    return this.isList ? Array.prototype : Object.prototype;
  }

  setPrototypeOf(): boolean {
    return false;
  }

  preventExtensions(): never {
    throw new TypeError(`${nameOf(this.path)} is a draft, which cannot be frozen or sealed. Freeze a copy.`);
  }
}
