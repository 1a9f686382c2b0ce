// A draft is a proxy that looks like an object of the data, but keeps changes to itself. Only the objects that a run
// visits get a draft, so the cost does not grow with the data.
import { inspect } from "node:util";
import { describeValue } from "../../../shared/values.js";
import { isContainer, nameOf, notJson, put, type Container, type Path } from "../json/value.js";
import { ABSENT, ReadSet } from "./read-set.js";

/** The key under which a proxy gives its `Draft`. Any string could be a key of the user's data. */
const DRAFT = Symbol("draft");

const NO_MEMBERS: Record<string | symbol, unknown> = Object.create(null);

/** What a draft needs of its `DraftScope`. */
export interface DraftOwner {
  readonly existing: ReadonlyMap<object, Draft>;
  readonly merged: boolean;
  changed: boolean;
  assertOpen(): void;
  isOpen(): boolean;
  noteAssignment(value: unknown): void;
  draftFor(base: Container, parent?: Draft, key?: string): Draft;
  readAssigned(given: unknown, parent: Draft, key: string): unknown;
}

/** The draft whose proxy this is. */
export function draftOf(value: unknown): Draft | undefined {
  return typeof value === "object" ? (value as { [DRAFT]?: Draft } | null)?.[DRAFT] : undefined;
}

/** The stored object behind a draft, through any nesting. Other values are returned as they are. */
export function originOf(value: unknown): unknown {
  const draft = draftOf(value);
  return draft ? originOf(draft.base) : value;
}

/** One level of what a draft holds now, as an ordinary object or array. Other values are returned as they are. */
export function unwrapDraft(value: object): object {
  const draft = draftOf(value);
  return draft ? unwrapDraft(draft.flatten()) : value;
}

// console.log bypasses a proxy and prints its target, so the target gets this method.
function show(this: object): object {
  return unwrapDraft(this);
}

/**
 * The changes to one object, and the handler of its proxy.
 * The draft of an object inherits nothing, so a user named "constructor" or "__proto__" is a key like any other.
 */
export class Draft implements ProxyHandler<object> {
  readonly proxy: Container;
  /** The values that the run assigned. They are not copied yet, since the run may go on changing them. */
  assigned: Map<string, unknown> | undefined;
  /** Keys of `base` that were deleted, even if they were assigned again since. */
  removed: Set<string> | undefined;
  readonly reads: ReadSet;

  constructor(
    readonly base: Container,
    readonly scope: DraftOwner,
    private readonly parent?: Draft,
    private readonly key = "",
    /** Whether the run itself made `base`. The run may still hold that object, so changes go straight into it. */
    readonly isNew = false,
  ) {
    this.reads = new ReadSet(base);
    const target: object = Array.isArray(base) ? [] : {};
    (target as Record<symbol, unknown>)[inspect.custom] = show;
    this.proxy = new Proxy(target, this) as Container;
  }

  /** Whether changes go straight into `base`. After a nested transaction commits, that is the outer one's draft. */
  protected get writesThrough(): boolean {
    return this.isNew || this.scope.merged;
  }

  /** Whether it stands for `db.data` itself. */
  get isTop(): boolean {
    return !!this.parent && !this.parent.parent;
  }

  get path(): Path {
    return this.parent?.pathTo(this.key) ?? [];
  }

  pathTo(key: string): Path {
    return [...this.path, key];
  }

  /** The path of a value that other code has changed since the run read it, if there is one. */
  findConflict(): string | undefined {
    const key = this.reads.findChanged();
    if (key !== undefined) return nameOf(this.pathTo(key));
    return this.reads.hasOtherKeys() ? nameOf(this.path) : undefined;
  }

  /** The draft of the child at `key`, if the run has visited that child and has not replaced or deleted it. */
  childAt(key: string): Draft | undefined {
    if (this.assigned?.has(key) || this.removed?.has(key)) return undefined;
    return this.scope.existing.get(this.reads.values?.get(key) as object);
  }

  /** Makes the draft show `base` again. */
  forgetChanges(): void {
    this.assigned = this.removed = undefined;
  }

  visitedKeys(): Iterable<string> {
    return this.reads.values?.keys() ?? [];
  }

  owns(key: string | symbol): boolean {
    if (typeof key !== "string") return false;
    return this.assigned?.has(key) || (!this.removed?.has(key) && this.reads.read(key) !== ABSENT);
  }

  flatten(): object {
    if (this.writesThrough || !this.reads.values) return this.base;
    const flat = (Array.isArray(this.base) ? [] : {}) as Container;
    for (const key of this.keys(Object.keys(this.base))) {
      if (this.assigned?.has(key)) put(flat, key, this.assigned.get(key));
      else put(flat, key, this.childAt(key)?.proxy ?? this.base[key]);
    }
    return flat;
  }

  protected read(key: string): unknown {
    if (this.assigned?.has(key)) return this.scope.readAssigned(this.assigned.get(key), this, key);
    return this.readStored(this.base[key], key);
  }

  /** What the run gets for a value of `base`. */
  protected readStored(value: unknown, key: string): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (this.writesThrough || draftOf(value)?.scope.merged) return this.scope.readAssigned(value, this, key);
    // Changes made through the methods of a Date or a Map could be neither seen nor undone.
    if (!isContainer(value)) throw notJson(this.pathTo(key), describeValue(value));
    return this.scope.draftFor(value, this, key).proxy;
  }

  protected get inherited(): Record<string | symbol, unknown> {
    return NO_MEMBERS;
  }

  get(_: object, key: string | symbol): unknown {
    if (key === DRAFT) return this;
    if (typeof key === "string" && this.owns(key)) return this.read(key);
    return key === "__proto__" ? undefined : this.inherited[key];
  }

  has(_: object, key: string | symbol): boolean {
    return this.owns(key) || key in this.inherited;
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    this.scope.assertOpen();
    if (typeof key !== "string") throw notJson(this.pathTo(String(key)), "under a symbol");
    const given = draftOf(value);
    if (this.writesThrough) {
      put(this.base, key, given?.isNew ? given.base : value);
      return true;
    }
    // `data.users = data.users || {}` changes nothing.
    if (given && given === this.childAt(key)) return true;
    this.scope.noteAssignment(value);
    this.assign(key, value);
    return true;
  }

  protected assign(key: string, value: unknown): void {
    this.reads.read(key);
    (this.assigned ??= new Map()).set(key, value);
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    this.scope.assertOpen();
    if (typeof key !== "string" || !this.owns(key)) return true;
    if (this.writesThrough) return Reflect.deleteProperty(this.base, key);
    this.scope.changed = true;
    this.remove(key);
    return true;
  }

  protected remove(key: string): void {
    this.assigned?.delete(key);
    if (Object.hasOwn(this.base, key)) (this.removed ??= new Set()).add(key);
  }

  ownKeys(): string[] {
    return this.keys(this.reads.readKeys());
  }

  private keys(stored: string[]): string[] {
    const own = Array.isArray(this.base) ? [...stored, "length"] : stored;
    if (!this.assigned && !this.removed) return own;
    // A real object sorts integer keys first, as the data will.
    const order: Container = Object.create(null);
    for (const key of own) if (!this.removed?.has(key)) order[key] = true;
    for (const key of this.assigned?.keys() ?? []) order[key] = true;
    return Object.keys(order);
  }

  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    if (typeof key !== "string" || !this.owns(key)) return undefined;
    const ordinary = !Array.isArray(this.base) || key !== "length";
    return { value: this.read(key), writable: true, enumerable: ordinary, configurable: ordinary };
  }

  defineProperty(target: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return "value" in descriptor && this.set(target, key, descriptor.value);
  }

  /** Strict comparisons expect the prototype of plain data. Reading a field never consults it. */
  getPrototypeOf(): object {
    return Array.isArray(this.base) ? Array.prototype : Object.prototype;
  }

  setPrototypeOf(): boolean {
    return false;
  }

  preventExtensions(): never {
    throw new TypeError(`${nameOf(this.path)} is a draft, which cannot be frozen or sealed. Freeze a copy.`);
  }
}
