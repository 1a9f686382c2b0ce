// An object that a run puts into the data is read back as itself, not as a draft: `users[id] ??= {}` evaluates to
// the object, and no proxy can be `===` to that. What a draft does with traps is done here to the object itself.
import { isContainer, type Container, type Path } from "./json-value.js";

/** The values that one transaction looks through. Past that, it relies on `restoreBuiltIns` alone. */
const MAX_VISITS = 20_000;
const INHERITED = Object.getOwnPropertyNames(Object.prototype);
/** What `object[name]` leads to when a plain object has no such key. */
const BUILT_INS = INHERITED.map((name) => ({})[name as never] as Container);

/** Own, unlisted fields that hide the inherited ones, and turn into ordinary fields when they are assigned. */
const COVERS = INHERITED.map((name): [string, PropertyDescriptor] => [
  name,
  {
    configurable: true,
    get: () => undefined,
    set(this: Container, value: unknown): void {
      // Deleted first, so that it comes last among the keys.
      delete this[name];
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  },
]);

/** Whether this own field only hides an inherited one. */
export function isCover(object: object, key: string): boolean {
  return key in Object.prototype && !Object.prototype.propertyIsEnumerable.call(object, key);
}

function cover(object: Container): void {
  if (Array.isArray(object)) return;
  for (const [name, descriptor] of COVERS) {
    if (!Object.hasOwn(object, name)) Reflect.defineProperty(object, name, descriptor);
  }
}

function uncover(object: Container): void {
  for (const [name, { get }] of COVERS) {
    if (Object.getOwnPropertyDescriptor(object, name)?.get === get) Reflect.deleteProperty(object, name);
  }
}

/** The objects that one transaction has put into the data. */
export class Added {
  /** Those that it has read back, and where. Until it ends they inherit nothing, as drafts do. */
  readonly places = new Map<Container, Path>();
  readonly #builtInKeys = BUILT_INS.map((each) => Object.keys(each));
  #visits = 0;

  constructor(private readonly isDraft: (value: unknown) => boolean) {}

  /** Notes an object and all inside it. That is done at each read, since no trap sees what the run adds to it. */
  read(object: Container, path: Path): void {
    if (!this.places.has(object)) this.#note(object, path);
    const found = new Set([object]);
    for (const each of found) {
      if (this.#visits >= MAX_VISITS) return;
      for (const key of Object.keys(each)) {
        if (++this.#visits >= MAX_VISITS) return;
        const value = each[key];
        if (!isContainer(value) || this.isDraft(value)) continue;
        found.add(value);
        if (this.places.has(value)) continue;
        this.#note(value, [...this.places.get(each)!, Array.isArray(each) ? Number(key) : key]);
      }
    }
  }

  #note(object: Container, path: Path): void {
    this.places.set(object, path);
    cover(object);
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

  /** Makes the objects ordinary again, but for those that an outer transaction still has. */
  release(isStillAdded: (object: Container) => boolean): void {
    for (const object of this.places.keys()) if (!isStillAdded(object)) uncover(object);
  }
}
