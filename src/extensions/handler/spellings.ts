// Finds the keys of a map that a typed word may mean. An engine registry decides which words are the same name.
import { createRegistry, type Command } from "../../index.js";

/** Whether this can be typed as the name of a command. */
export function isWord(word: unknown): word is string {
  return typeof word === "string" && /^[^\s\x85]+$/.test(word);
}

export class Spellings {
  /** One entry for each name. Its `meta` is the set of the ways in which that name is written. */
  readonly #registry = createRegistry();
  readonly #words = new Set<string>();

  learn(word: unknown): void {
    if (this.#words.has(word as string) || !isWord(word)) return;
    this.#words.add(word);
    const known = this.#spellingsOf(word);
    if (known) known.add(word);
    else this.#registry.add({ name: word, meta: new Set([word]), run: () => undefined });
  }

  forget(word: string): void {
    this.#words.delete(word);
    const known = this.#spellingsOf(word);
    if (known?.delete(word) && !known.size) this.#registry.remove(word);
  }

  /** The key of `map` that is the same name as `word`; `word` itself if it is one. */
  keyIn(map: ReadonlyMap<string, unknown>, word: string): string | undefined {
    return map.has(word) ? word : [...(this.#spellingsOf(word) ?? [])].find((each) => map.has(each));
  }

  /** An engine command for each name, from which the engine picks its suggestions. */
  list(): readonly Command[] {
    return this.#registry.list();
  }

  #spellingsOf(word: string): Set<string> | undefined {
    return this.#registry.get(word)?.meta as Set<string> | undefined;
  }
}
