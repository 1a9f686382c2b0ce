import { put, textOf, type Container } from "./value.js";

/** One change to the data. The value `undefined` deletes the key. */
export interface Patch {
  readonly target: Container;
  readonly key: string;
  readonly value: unknown;
}

/** The patch that undoes another. `appliedText` is the text of the value that the other one set. */
type Inverse = Patch & { readonly appliedText?: string | undefined };

/** The value that the patch is about to replace. */
export const valueAt = ({ target, key }: Patch): unknown =>
  Object.hasOwn(target, key) ? target[key] : undefined;

function change({ target, key, value }: Patch): void {
  if (value === undefined) delete target[key];
  else put(target, key, value);
}

/** Applies patches, and remembers how to undo them. */
export class UndoLog {
  readonly #inverses: Inverse[] = [];
  /** Each object's keys before its first deletion. A restored key would otherwise come last. */
  readonly #keyOrders = new Map<Container, string[]>();

  /** Applies all patches, or none if the data is frozen. Set `shared` if other code may change the same objects. */
  apply(patches: readonly Patch[], shared = false): void {
    const mark = this.#inverses.length;
    try {
      for (const patch of patches) {
        const { target, key } = patch;
        if (patch.value === undefined && !Array.isArray(target) && !this.#keyOrders.has(target)) {
          this.#keyOrders.set(target, Object.keys(target));
        }
        const value = valueAt(patch);
        change(patch);
        this.#inverses.push(
          shared ? { target, key, value, appliedText: textOf(patch.value) } : { target, key, value },
        );
      }
    } catch (error) {
      this.#inverses.splice(mark).reverse().forEach(change);
      throw error;
    }
  }

  /** Undoes every patch. It returns true if that also erased a change that other code made on top of one. */
  undo(): boolean {
    let erasedOthers = false;
    for (const inverse of this.#inverses.splice(0).reverse()) {
      erasedOthers ||= "appliedText" in inverse && inverse.appliedText !== textOf(valueAt(inverse));
      change(inverse);
    }
    for (const [target, keys] of this.#keyOrders) {
      for (const key of keys) {
        if (!Object.hasOwn(target, key)) continue;
        const value = target[key];
        if (Reflect.deleteProperty(target, key)) put(target, key, value);
      }
    }
    return erasedOthers;
  }
}
