import type { Container } from "../json/value.js";

/** Stands for the value of a key that is not there. */
export const ABSENT = Symbol("absent");

/** What a run has seen of one object, by which a change from outside is noticed. */
export class Reads {
  /** What it had under each key when the run first used that, and its keys if the run listed them. */
  values: Map<string, unknown> | undefined;
  #keys: string[] | undefined;

  constructor(private readonly object: Container) {}

  #valueNow(key: string): unknown {
    return Object.hasOwn(this.object, key) ? this.object[key] : ABSENT;
  }

  look(key: string): unknown {
    const value = this.#valueNow(key);
    if (!this.values?.has(key)) (this.values ??= new Map()).set(key, value);
    return value;
  }

  list(): string[] {
    const keys = Object.keys(this.object);
    this.#keys ??= keys;
    return keys;
  }

  /** Takes what it has now as what the run saw. */
  lookAgain(): void {
    for (const key of this.values?.keys() ?? []) this.values!.set(key, this.#valueNow(key));
    this.#keys = undefined;
  }

  /** A key whose value is no longer what the run saw. */
  findChanged(): string | undefined {
    for (const [key, value] of this.values ?? []) if (!Object.is(value, this.#valueNow(key))) return key;
    return undefined;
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
