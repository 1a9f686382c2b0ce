// The data keeps a copy of an object that a run added. The object itself looks like the data to code that read it
// from there, so a later change to it must not pass in silence. Unlike freezing, sealing it so can be undone.
import { inspect } from "node:util";
import type { Container } from "./json-value.js";

const CHANGERS = ["push", "pop", "shift", "unshift", "splice", "sort", "reverse", "fill", "copyWithin"];
const undoers = new WeakMap<object, () => void>();

/** Stands in for a record's prototype, which is where the assignment of a new field arrives. */
function catchNewFields(prototype: object | null, beforeChange: () => void): object {
  return new Proxy(prototype ?? (Object.create(null) as object), {
    set: (target, key, value, record) => (beforeChange(), Reflect.set(target, key, value, record)),
  });
}

function sealList(list: Container, beforeChange: () => void): () => void {
  for (const name of CHANGERS) {
    const change = list[name] as (...args: unknown[]) => unknown;
    const value = (...args: unknown[]): unknown => (beforeChange(), change.apply(list, args));
    Object.defineProperty(list, name, { value, configurable: true });
  }
  return () => CHANGERS.forEach((name) => Reflect.deleteProperty(list, name));
}

function sealRecord(record: Container, beforeChange: () => void): () => void {
  const undo: (() => void)[] = [];
  for (const key of Object.keys(record)) {
    const ordinary = Object.getOwnPropertyDescriptor(record, key)!;
    if (!ordinary.writable || !ordinary.configurable) continue;
    const get = (): unknown => ordinary.value;
    function set(value: unknown): void {
      beforeChange();
      ordinary.value = value;
      if (!undoers.has(record)) Reflect.defineProperty(record, key, ordinary);
    }
    Object.defineProperty(record, key, { get, set });
    undo.push(() => {
      const untouched = Object.getOwnPropertyDescriptor(record, key)?.get === get;
      if (untouched) Reflect.defineProperty(record, key, ordinary);
    });
  }
  const prototype = Object.getPrototypeOf(record) as object | null;
  Object.setPrototypeOf(record, catchNewFields(prototype, beforeChange));
  // console.log would print [Getter/Setter] for each value.
  Object.defineProperty(record, inspect.custom, { value: () => ({ ...record }), configurable: true });
  return () => {
    Reflect.setPrototypeOf(record, prototype);
    Reflect.deleteProperty(record, inspect.custom);
    undo.forEach((each) => each());
  };
}

/** Has `beforeChange` called, which may throw, when a field is assigned or a method changes the list. */
export function seal(object: Container, beforeChange: () => void): void {
  unseal(object);
  if (!Object.isExtensible(object)) return;
  undoers.set(object, (Array.isArray(object) ? sealList : sealRecord)(object, beforeChange));
}

/** Makes an object ordinary again. */
export function unseal(object: object): void {
  undoers.get(object)?.();
  undoers.delete(object);
}
