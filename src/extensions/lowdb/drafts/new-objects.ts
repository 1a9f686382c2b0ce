// An object that a run puts into the data is read back as itself, not as a draft: `users[id] ??= {}` evaluates to
// the object, and no proxy can be `===` to that. So no trap keeps a key such as "__proto__" from the built-in objects.
import { isContainer, type Container } from "../json/value.js";

/** The values that one transaction looks through. Past that, it relies on `restoreBuiltIns` alone. */
const MAX_VISITS = 20_000;
const INHERITED = Object.getOwnPropertyNames(Object.prototype);
/** What `object[name]` leads to when a plain object has no such key. */
const BUILT_INS = INHERITED.map((name) => ({})[name as never] as Container);

/** What a table inherits during the run: only what its owner is likely to call. */
const BARE: object = Object.create(null, {
  hasOwnProperty: { value: Object.prototype.hasOwnProperty, writable: true },
  [Symbol.toPrimitive]: { value: () => "[object Object]" },
});

/** Whether an object is empty or holds only objects, as one does that is looked up by names that users choose. */
export function isTable(object: Container): boolean {
  return !Array.isArray(object) && Object.values(object).every((value) => isContainer(value));
}

/** The objects that one transaction has put into the data. */
export class Added {
  /** Those that it has read back. */
  readonly objects = new Set<Container>();
  /** The tables among them, with the prototype that each gets back. */
  readonly #prototypes = new Map<Container, object>();
  readonly #builtInKeys = BUILT_INS.map((each) => Object.keys(each));
  #visits = 0;

  constructor(private readonly isDraft: (value: unknown) => boolean) {}

  /** Notes an object and all inside it. That is done at each read, since no trap sees what the run adds to it. */
  read(object: Container): void {
    this.#note(object);
    const found = new Set([object]);
    for (const each of found) {
      if (this.#visits >= MAX_VISITS) return;
      for (const key of Object.keys(each)) {
        if (++this.#visits >= MAX_VISITS) return;
        const value = each[key];
        if (!isContainer(value) || this.isDraft(value)) continue;
        found.add(value);
        this.#note(value);
      }
    }
  }

  #note(object: Container): void {
    if (this.objects.has(object)) return;
    this.objects.add(object);
    const prototype = Object.getPrototypeOf(object) as object | null;
    if (!prototype || prototype === BARE || !isTable(object)) return;
    if (Reflect.setPrototypeOf(object, BARE)) this.#prototypes.set(object, prototype);
  }

  /** Takes back what the run stored on JavaScript's own objects through a key such as "__proto__", and names it. */
  restoreBuiltIns(): string | undefined {
    let field: string | undefined;
    for (const [index, builtIn] of BUILT_INS.entries()) {
      for (const key of Object.keys(builtIn)) {
        // A function is a polyfill's, not data.
        if (this.#builtInKeys[index]!.includes(key) || typeof builtIn[key] === "function") continue;
        Reflect.deleteProperty(builtIn, key);
        field = `[${JSON.stringify(INHERITED[index])}].${key}`;
      }
    }
    return field;
  }

  /** Makes the objects ordinary again, or leaves that to the outer transaction that has them now. */
  release(heir?: Added): void {
    for (const object of heir ? this.objects : []) heir!.objects.add(object);
    for (const [object, prototype] of this.#prototypes) {
      if (heir) heir.#prototypes.set(object, prototype);
      else Reflect.setPrototypeOf(object, prototype);
    }
  }
}
