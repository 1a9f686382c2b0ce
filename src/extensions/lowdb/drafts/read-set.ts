import type { Container } from "../json/value.js";

/** Stands for the value of a key that is not there. */
export const ABSENT = Symbol("absent");

/** What a run has read of one object. A later difference means that other code has changed the object. */
export class ReadSet {
  /** The value of each key when the run first used it. */
  values: Map<string, unknown> | undefined;
  /** A list's elements when the run first used them all. */
  elements: readonly unknown[] | undefined;
  /** The keys when the run first listed them. */
  #keys: string[] | undefined;

  constructor(private readonly object: Container) {}

  #valueNow(key: string): unknown {
    return Object.hasOwn(this.object, key) ? this.object[key] : ABSENT;
  }

  read(key: string): unknown {
    const value = this.#valueNow(key);
    if (!this.values?.has(key)) (this.values ??= new Map()).set(key, value);
    return value;
  }

  readKeys(): string[] {
    const keys = Object.keys(this.object);
    this.#keys ??= keys;
    return keys;
  }

  /** Takes the object's present values as the ones that the run has read. */
  rebase(): void {
    for (const key of this.values?.keys() ?? []) this.values!.set(key, this.#valueNow(key));
    this.#keys = this.elements = undefined;
  }

  /** A key whose value is no longer what the run read. */
  findChanged(): string | undefined {
    for (const [key, value] of this.values ?? []) if (!Object.is(value, this.#valueNow(key))) return key;
    if (!this.elements) return undefined;
    if (this.elements.length !== this.object.length) return "length";
    const index = this.elements.findIndex((element, at) => !Object.is(element, this.object[at]));
    return index < 0 ? undefined : `${index}`;
  }

  hasOtherKeys(): boolean {
    const keys = this.#keys;
    return (
      !!keys &&
      (keys.length !== Object.keys(this.object).length ||
        keys.some((key) => !Object.hasOwn(this.object, key)))
    );
  }
}
