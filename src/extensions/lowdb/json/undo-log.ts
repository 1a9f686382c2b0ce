import { textOf } from "../persistence/first-read.js";
import { put, type Container } from "./value.js";

/** One change to the data. The value `undefined` deletes the key. */
export interface Patch {
  readonly target: Container;
  readonly key: string;
  readonly value: unknown;
}

/** What takes a patch back, and the text of the value that the patch left. */
type Inverse = Patch & { readonly left?: string | undefined };

/** What the patch is about to replace. */
export const valueAt = ({ target, key }: Patch): unknown =>
  Object.hasOwn(target, key) ? target[key] : undefined;

function change({ target, key, value }: Patch): void {
  if (value === undefined) delete target[key];
  else put(target, key, value);
}

/** Applies patches, and remembers how to take them back. */
export class Journal {
  readonly #inverses: Inverse[] = [];
  /** A key that is put back comes last, so the order is noted before the first deletion. */
  readonly #orders = new Map<Container, string[]>();

  /** Applies all of them or, if the data is frozen, none. `shared`: other code may change the same objects. */
  apply(patches: readonly Patch[], shared = false): void {
    const mark = this.#inverses.length;
    try {
      for (const patch of patches) {
        const { target, key } = patch;
        if (patch.value === undefined && !Array.isArray(target) && !this.#orders.has(target)) {
          this.#orders.set(target, Object.keys(target));
        }
        const value = valueAt(patch);
        change(patch);
        this.#inverses.push(
          shared ? { target, key, value, left: textOf(patch.value) } : { target, key, value },
        );
      }
    } catch (error) {
      this.#inverses.splice(mark).reverse().forEach(change);
      throw error;
    }
  }

  /** Takes all back, and tells whether changes that other code made on top of them went too. */
  undo(): boolean {
    let tookOthers = false;
    for (const inverse of this.#inverses.splice(0).reverse()) {
      tookOthers ||= "left" in inverse && inverse.left !== textOf(valueAt(inverse));
      change(inverse);
    }
    for (const [target, keys] of this.#orders) {
      for (const key of keys) {
        if (!Object.hasOwn(target, key)) continue;
        const value = target[key];
        if (Reflect.deleteProperty(target, key)) put(target, key, value);
      }
    }
    return tookOthers;
  }
}
