// The draft of a list keeps single changes by their keys, as any draft does. But a method such as `shift` or `includes`
// would pass every element through the proxy at each call. So the first such call makes a shallow copy of the list,
// and from then on the draft works on that copy.
import { isObject, isScalar } from "../../../shared/values.js";
import type { Patch } from "../json/undo-log.js";
import { notJson, type Path } from "../json/value.js";
import { Draft, draftOf, originOf } from "./draft.js";

/** Marks an object in the copy that the run put there. Every other object in it is a stored one. */
class Assigned {
  constructor(readonly value: unknown) {}
}

/** A patch whose value is ready to be stored: a stored element that has a new index, or a scalar. */
export type Move = Patch & { readonly moved: true };

const MOVERS = ["shift", "unshift", "splice", "reverse"] as const;
const SEARCHES = ["includes", "indexOf", "lastIndexOf"] as const;

/** What the draft of a list inherits. */
const LIST_MEMBERS: Record<string | symbol, unknown> = Object.create(Array.prototype);
for (const name of [...MOVERS, ...SEARCHES]) {
  const isSearch = SEARCHES.some((each) => each === name);
  LIST_MEMBERS[name] = function (this: unknown, ...args: unknown[]): unknown {
    const draft = draftOf(this);
    if (!(draft instanceof ListDraft)) return Reflect.apply(Array.prototype[name], this, args);
    return isSearch ? draft.search(name, args) : draft.move(name, args);
  };
}

type Method = (typeof MOVERS)[number] | (typeof SEARCHES)[number];

const call = (list: unknown[], name: Method, args: unknown[]): unknown =>
  Reflect.apply(list[name], list, args);
const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);
const toSlot = (value: unknown): unknown => (isObject(value) ? new Assigned(value) : value);
const fromSlot = (slot: unknown): unknown => (slot instanceof Assigned ? slot.value : slot);

/** Does what `indexOf` or `lastIndexOf` does, but takes an object and its draft to be the same. */
function indexOfObject(list: unknown[], backwards: boolean, [wanted, ...from]: unknown[]): number {
  const origin = originOf(wanted);
  const given = from.length ? Math.trunc(Number(from[0])) || 0 : backwards ? -1 : 0;
  const start = given < 0 ? given + list.length : given;
  let index = backwards ? Math.min(start, list.length - 1) : Math.max(start, 0);
  for (; index >= 0 && index < list.length; index += backwards ? -1 : 1) {
    if (originOf(fromSlot(list[index])) === origin) return index;
  }
  return -1;
}

/** The changes to one list, and the handler of its proxy. */
export class ListDraft extends Draft {
  /** The list as the run has it now. While there is a copy, only `settle` fills `assigned` and `removed`. */
  #copy: unknown[] | undefined;

  get #list(): unknown[] {
    return this.base as unknown as unknown[];
  }

  #needCopy(): unknown[] {
    if (this.#copy) return this.#copy;
    const copy = (this.reads.elements = this.#list.slice()).slice();
    for (const key of this.removed ?? []) Reflect.deleteProperty(copy, key);
    for (const [key, value] of this.assigned ?? []) Reflect.set(copy, key, toSlot(value));
    this.assigned?.clear();
    this.removed?.clear();
    return (this.#copy = copy);
  }

  /** The copy, for a change. That `assigned` exists tells the scope that this draft has changes. */
  #changeCopy(): unknown[] {
    this.scope.changed = true;
    this.assigned ??= new Map();
    return this.#needCopy();
  }

  #readSlot(slot: unknown, key: string): unknown {
    return slot instanceof Assigned
      ? this.scope.readAssigned(slot.value, this, key)
      : this.readStored(slot, key);
  }

  /** Calls `shift`, `unshift`, `splice` or `reverse`. */
  move(name: Method, args: unknown[]): unknown {
    this.scope.assertOpen();
    const { writesThrough } = this;
    const stored = args.map((value, at) => {
      if (name === "splice" && at < 2) return value;
      if (writesThrough) return draftOf(value)?.isNew ? draftOf(value)!.base : value;
      this.scope.noteAssignment(value);
      return toSlot(value);
    });
    const result = call(writesThrough ? this.#list : this.#changeCopy(), name, stored);
    if (name === "reverse") return this.proxy;
    if (name !== "splice") return this.#readSlot(result, "0");
    return (result as unknown[]).map((slot, at) => this.#readSlot(slot, `${Number(args[0]) + at}`));
  }

  /** Calls `includes`, `indexOf` or `lastIndexOf`. It finds an object by its draft as well as by the object itself. */
  search(name: Method, args: unknown[]): unknown {
    const list = this.writesThrough ? this.#list : this.#needCopy();
    if (!isObject(args[0]) || draftOf(list)) return call(list, name, args);
    const index = indexOfObject(list, name === "lastIndexOf", args);
    return name === "includes" ? index >= 0 : index;
  }

  /** For a commit: records how the copy differs from the list, in `assigned`, in `removed` and in the result. */
  settle(): Move[] {
    const [copy, before = []] = [this.#copy, this.reads.elements];
    const moves: Move[] = [];
    if (!copy) return moves;
    const assigned = (this.assigned = new Map());
    const removed = (this.removed = new Set());
    // A gap after the old end fails the commit, so the loop need not cross it.
    for (let index = 0; index < before.length || index in copy; index++) {
      const value = copy[index];
      if (!(index in copy)) {
        if (index in before) removed.add(`${index}`);
      } else if (index < before.length && Object.is(value, before[index])) continue;
      else if (isObject(value) ? !(value instanceof Assigned) : value && isScalar(value)) {
        moves.push({ target: this.base, key: `${index}`, value, moved: true });
      } else assigned.set(`${index}`, fromSlot(value));
    }
    if (copy.length !== before.length) assigned.set("length", copy.length);
    return moves;
  }

  override forgetChanges(): void {
    super.forgetChanges();
    this.#copy = undefined;
  }

  protected override get inherited(): Record<string | symbol, unknown> {
    return LIST_MEMBERS;
  }

  override pathTo(key: string): Path {
    return [...this.path, isIndex(key) ? Number(key) : key];
  }

  override childAt(key: string): Draft | undefined {
    return this.#copy ? this.scope.existing.get(this.#copy[Number(key)] as object) : super.childAt(key);
  }

  override visitedKeys(): Iterable<string> {
    if (!this.#copy) return super.visitedKeys();
    const keys: string[] = [];
    this.#copy.forEach((slot, index) => this.scope.existing.has(slot as object) && keys.push(`${index}`));
    return keys;
  }

  override owns(key: string | symbol): boolean {
    return this.#copy ? Object.hasOwn(this.#copy, key) : super.owns(key);
  }

  override flatten(): object {
    const { existing } = this.scope;
    return (
      this.#copy?.map((slot) => existing.get(slot as object)?.proxy ?? fromSlot(slot)) ?? super.flatten()
    );
  }

  protected override read(key: string): unknown {
    return this.#copy ? this.#readSlot(Reflect.get(this.#copy, key), key) : super.read(key);
  }

  override set(target: object, key: string | symbol, value: unknown): boolean {
    if (key === "length") {
      value = Number(value);
      if (value !== (value as number) >>> 0) throw new RangeError("Invalid array length");
    } else if (typeof key === "string" && !isIndex(key)) {
      throw notJson(this.pathTo(key), "a named field of an array");
    }
    return super.set(target, key, value);
  }

  protected override assign(key: string, value: unknown): void {
    const length = this.get(this, "length") as number;
    // `pop` deletes its element before it shortens the list, so it needs no copy.
    const cuts =
      key === "length" &&
      (value as number) < length &&
      ((value as number) < length - 1 || this.owns(`${value}`));
    if (this.#copy || cuts) return void Reflect.set(this.#changeCopy(), key, toSlot(value));
    if (Number(key) >= length) super.assign("length", Number(key) + 1);
    super.assign(key, value);
  }

  override deleteProperty(target: object, key: string | symbol): boolean {
    return key !== "length" && super.deleteProperty(target, key);
  }

  protected override remove(key: string): void {
    if (this.#copy) Reflect.deleteProperty(this.#changeCopy(), key);
    else super.remove(key);
  }

  override ownKeys(): string[] {
    return this.#copy ? [...Object.keys(this.#copy), "length"] : super.ownKeys();
  }
}
