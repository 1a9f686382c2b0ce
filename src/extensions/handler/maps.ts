// Reads and writes `Commands` and `Aliases`. A bot may change or replace either, so they alone say what exists.
import type { Command } from "../../index.js";
import { assert } from "../../shared/options.js";
import type { RegisteredCommand } from "./contracts.js";
import { Spellings } from "./spellings.js";

/** The owner of the maps. */
export interface MapOwner {
  readonly Commands: Map<string, RegisteredCommand>;
  readonly Aliases: Map<string, string>;
}

export class Maps {
  /** The maps that a handler starts with. */
  readonly initial: MapOwner = { Commands: new Map(), Aliases: new Map() };
  readonly #spellings = new Spellings();

  constructor(private readonly owner: MapOwner) {
    const { Aliases } = this.initial;
    Object.defineProperty(Aliases, "set", {
      value: (alias: string, key: string) => (this.set(Aliases, alias, key), Aliases),
    });
  }

  get commands(): MapOwner["Commands"] {
    assert(
      this.owner.Commands instanceof Map,
      "CommandHandler",
      "Commands must be a Map of commands by name",
    );
    return this.owner.Commands;
  }

  get aliases(): MapOwner["Aliases"] {
    assert(this.owner.Aliases instanceof Map, "CommandHandler", "Aliases must be a Map of names by alias");
    return this.owner.Aliases;
  }

  /** The key of `Commands` that is the same name as `word`. */
  commandKey(word: string): string | undefined {
    return this.#keyIn(this.commands, word);
  }

  /** The key of `Aliases` that is the same name as `word`. */
  aliasKey(word: string): string | undefined {
    return this.#keyIn(this.aliases, word);
  }

  /** The key of the command that an alias leads to, if there is one. */
  targetOf(alias: string | undefined): string | undefined {
    const target = alias === undefined ? undefined : this.aliases.get(alias);
    return typeof target === "string" ? this.commandKey(target) : undefined;
  }

  /** The key of the command that a name or an alias stands for. */
  resolve(word: string): string | undefined {
    return this.commandKey(word) ?? this.targetOf(this.aliasKey(word));
  }

  /** An engine command for each word that runs something. */
  words(): Command[] {
    const { commands, aliases } = this;
    for (const word of [...commands.keys(), ...aliases.keys()]) this.#spellings.learn(word);
    return this.#spellings.list().filter(({ name }) => {
      const isCommand = this.#spellings.keyIn(commands, name) !== undefined;
      return isCommand || this.targetOf(this.#spellings.keyIn(aliases, name)) !== undefined;
    });
  }

  /** Sets one entry and does nothing else, although `set` on the initial `Commands` registers. */
  set<Value>(map: Map<string, Value>, key: string, value: Value): void {
    (this.#isInitial(map) ? Map.prototype : map).set.call(map, key, value);
    this.#spellings.learn(key);
  }

  /** Deletes one entry and does nothing else. */
  delete(map: Map<string, unknown>, key: string): void {
    (this.#isInitial(map) ? Map.prototype : map).delete.call(map, key);
    if (!this.commands.has(key) && !this.aliases.has(key)) this.#spellings.forget(key);
  }

  /** Returns a function that puts back what `map` holds now, in its order. */
  save<Value>(map: Map<string, Value>): () => void {
    const entries = [...map];
    return () => {
      for (const key of [...map.keys()]) this.delete(map, key);
      for (const [key, value] of entries) this.set(map, key, value);
    };
  }

  #isInitial(map: unknown): boolean {
    return map === this.initial.Commands || map === this.initial.Aliases;
  }

  #keyIn(map: ReadonlyMap<string, unknown>, word: string): string | undefined {
    // A map that the bot has assigned does not tell of its new keys.
    if (!map.has(word) && !this.#isInitial(map)) for (const key of map.keys()) this.#spellings.learn(key);
    return this.#spellings.keyIn(map, word);
  }
}
