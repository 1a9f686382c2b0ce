// Protects against prototype pollution through the objects that a run adds to the data.
//
// Such an object is read back as itself, not as a draft: `users[id] ??= {}` evaluates to the object, and no proxy can
// be `===` to it. So no proxy stops a key such as "__proto__" from reaching JavaScript's built-in objects.
// Instead, new tables lose their prototype during the run, and any change to a built-in object is undone afterwards.
import { isContainer, type Container } from "../json/value.js";
import { draftOf } from "./draft.js";

/** How many values one transaction searches for tables. Past that, it relies on `restoreBuiltIns` alone. */
const MAX_VISITS = 20_000;
const INHERITED = Object.getOwnPropertyNames(Object.prototype);
/** What `object[name]` leads to when a plain object has no such key. */
const BUILT_INS = INHERITED.map((name) => ({})[name as never] as Container);

/** A table's prototype during the run. It has only what a command is likely to call. */
const TABLE_PROTOTYPE: object = Object.create(null, {
  hasOwnProperty: { value: Object.prototype.hasOwnProperty, writable: true },
  [Symbol.toPrimitive]: { value: () => "[object Object]" },
});

/** A table is an object that is empty or holds only objects. Its keys are likely to be chosen by users. */
export function isTable(object: Container): boolean {
  return !Array.isArray(object) && Object.values(object).every((value) => isContainer(value));
}

/** The objects that one transaction has put into the data. */
export class NewObjects {
  /** The objects that the run has read back from a draft. */
  readonly objects = new Set<Container>();
  /** The tables among them, with the prototype that each gets back. */
  readonly #prototypes = new Map<Container, object>();
  readonly #builtInKeys = BUILT_INS.map((each) => Object.keys(each));
  #visits = 0;

  /** Protects an object and all inside it. Call it at each read, since no proxy sees what the run adds to it. */
  protect(object: Container): void {
    this.#protectOne(object);
    const found = new Set([object]);
    for (const each of found) {
      if (this.#visits >= MAX_VISITS) return;
      for (const key of Object.keys(each)) {
        if (++this.#visits >= MAX_VISITS) return;
        const value = each[key];
        if (!isContainer(value) || draftOf(value)) continue;
        found.add(value);
        this.#protectOne(value);
      }
    }
  }

  #protectOne(object: Container): void {
    if (this.objects.has(object)) return;
    this.objects.add(object);
    const prototype = Object.getPrototypeOf(object) as object | null;
    if (!prototype || prototype === TABLE_PROTOTYPE || !isTable(object)) return;
    if (Reflect.setPrototypeOf(object, TABLE_PROTOTYPE)) this.#prototypes.set(object, prototype);
  }

  /** Deletes the fields that the run has set on built-in objects. It returns the name of one, if there were any. */
  restoreBuiltIns(): string | undefined {
    let field: string | undefined;
    for (const [index, builtIn] of BUILT_INS.entries()) {
      for (const key of Object.keys(builtIn)) {
        // A new function comes from a polyfill, and is not data.
        if (this.#builtInKeys[index]!.includes(key) || typeof builtIn[key] === "function") continue;
        Reflect.deleteProperty(builtIn, key);
        field = `[${JSON.stringify(INHERITED[index])}].${key}`;
      }
    }
    return field;
  }

  /** Gives the tables their prototypes back. With `outer`, it hands that duty to the outer transaction. */
  release(outer?: NewObjects): void {
    for (const object of outer ? this.objects : []) outer!.objects.add(object);
    for (const [object, prototype] of this.#prototypes) {
      if (outer) outer.#prototypes.set(object, prototype);
      else Reflect.setPrototypeOf(object, prototype);
    }
  }
}
