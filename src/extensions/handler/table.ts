// Adds commands to the handler's maps and removes them, and is the engine's source of commands.
import { createRegistry, type Command, type CommandSource } from "../../index.js";
import { assert } from "../../shared/options.js";
import type { RegisteredCommand } from "./contracts.js";
import { aliasesOf, normalise, type Warn } from "./definition.js";
import type { Maps } from "./maps.js";
import { isWord } from "./spellings.js";
import type { Callable, Translator } from "./translate.js";
import { UnknownType } from "./usages.js";

/** What adding a command put in the maps. */
export interface Registration {
  readonly key: string;
  readonly command: RegisteredCommand;
  readonly aliases: readonly string[];
  /** The key of the command whose place it took. */
  readonly replaced: string | undefined;
}

/** The command that an entry of the table stands for. */
export function commandOf(entry: Command): RegisteredCommand {
  return entry.meta as RegisteredCommand;
}

export class CommandTable implements CommandSource {
  readonly #entries = new WeakMap<object, Command>();
  #registrations = new Map<string, Registration>();
  #recorded: Registration[] | undefined;

  constructor(
    private readonly maps: Maps,
    private readonly translator: Translator,
    private readonly warn: Warn,
  ) {
    // Bots reload or disable a command through this map, and its aliases must come and go with it.
    const { Commands } = maps.initial;
    const isInUse = (): boolean => maps.commands === Commands;
    const set = (key: string, command: RegisteredCommand): unknown => {
      if (isInUse()) this.add(command, key);
      else maps.set(Commands, key, command);
      return Commands;
    };
    const remove = (keys: readonly string[]): boolean => {
      if (!keys.every((key) => Commands.has(key))) return false;
      if (isInUse()) this.#removeKeys(keys);
      else for (const key of keys) maps.delete(Commands, key);
      return true;
    };
    Object.defineProperties(Commands, {
      set: { value: set },
      delete: { value: (key: string) => remove([key]) },
      clear: { value: () => void remove([...Commands.keys()]) },
    });
  }

  get(word: string): Command | undefined {
    const { maps } = this;
    const key = maps.resolve(word);
    if (key !== undefined) {
      const given = maps.commands.get(key)!;
      return this.#entries.get(given) ?? this.#toEntry(given);
    }
    const alias = maps.aliasKey(word);
    if (alias === undefined) return undefined;
    const fix = "set it to the name of a command, or delete it from Aliases";
    throw new TypeError(`Alias "${alias}": Commands has no "${String(maps.aliases.get(alias))}"; ${fix}.`);
  }

  list(): readonly Command[] {
    return this.maps.words();
  }

  /** Adds a command under its name or another `key`, in place of the one there. Throws having changed nothing. */
  add(given: unknown, key?: string): Registration {
    const { maps } = this;
    const entry = this.#toEntry(given);
    const command = commandOf(entry);
    const owner = `Command "${command.name}"`;
    key ??= command.name;
    assert(isWord(key), owner, "its key in Commands must be one word");

    const replaced = maps.commandKey(key);
    const isTaken = (word: string): boolean => ![undefined, replaced].includes(maps.resolve(word));
    let aliases = aliasesOf(command);
    if (createRegistry<never>().add(entry).get(key)) {
      const taken = [key, ...aliases].find(isTaken);
      if (taken !== undefined) {
        const clash = `the ${taken === key ? "name" : "alias"} "${taken}" is taken`;
        throw new TypeError(
          `${owner}: ${clash} by the command "${maps.resolve(taken)}"; rename one of them.`,
        );
      }
    } else {
      // Its own words may rightly belong to another key, which holds this command or the one that it copies.
      aliases = [command.name, ...aliases].filter((word) => !isTaken(word));
    }

    if (replaced !== undefined) this.#withdraw(replaced);
    maps.set(maps.commands, key, command);
    for (const alias of aliases) maps.set(maps.aliases, alias, key);
    const registration = { key, command, aliases, replaced };
    this.#registrations.set(key, registration);
    this.#recorded?.push(registration);
    return registration;
  }

  /** Calls `register`, and returns what it added. */
  record(register: () => void): Registration[] {
    const recorded = (this.#recorded = []);
    try {
      register();
      return recorded;
    } finally {
      this.#recorded = undefined;
    }
  }

  get isRecording(): boolean {
    return this.#recorded !== undefined;
  }

  /** Removes the command that a name or an alias stands for, under every key that it has. */
  remove(word: string): boolean {
    const key = this.maps.resolve(word);
    if (key !== undefined) this.#removeKeys(this.#keysOf([this.maps.commands.get(key)]));
    return key !== undefined;
  }

  /** Removes those of `leaving` that are still in place and calls `addOthers`; if that throws, undoes it all. */
  replace(leaving: readonly Registration[], addOthers: () => void): void {
    const { maps } = this;
    const undo = [maps.save(maps.commands), maps.save(maps.aliases)];
    const registrations = new Map(this.#registrations);
    const present = leaving.filter(
      (each) => registrations.get(each.key) === each && maps.commands.get(each.key) === each.command,
    );
    try {
      for (const { key } of present) this.#withdraw(key);
      addOthers();
    } catch (error) {
      for (const restore of undo) restore();
      this.#registrations = registrations;
      throw error;
    }
    const gone = present.filter(({ key }) => maps.commandKey(key) === undefined);
    this.#removeKeys([...gone.map(({ key }) => key), ...this.#keysOf(gone.map(({ command }) => command))]);
  }

  /** A checked command as the engine finds it: by its name alone, since its types may still change. */
  #toEntry(given: unknown): Command {
    const command = normalise(given, this.warn);
    try {
      this.translator.of(command as Callable);
    } catch (error) {
      if (!(error instanceof UnknownType)) throw error;
    }
    const [entry] = createRegistry()
      .add({ name: command.name, meta: command, run: () => undefined })
      .list();
    this.#entries.set(given as object, entry!).set(command, entry!);
    return entry!;
  }

  #keysOf(commands: readonly unknown[]): string[] {
    const wanted = new Set(commands);
    return [...this.maps.commands].flatMap(([key, command]) => (wanted.has(command) ? key : []));
  }

  /** Takes out a command and the aliases that it brought. Those that the bot set stay for its successor. */
  #withdraw(key: string): void {
    const { maps } = this;
    for (const alias of this.#registrations.get(key)?.aliases ?? []) {
      if (maps.aliases.get(alias) === key) maps.delete(maps.aliases, alias);
    }
    this.#registrations.delete(key);
    maps.delete(maps.commands, key);
  }

  #removeKeys(keys: readonly string[]): void {
    const { maps } = this;
    const removed = new Set(keys);
    for (const [alias, target] of [...maps.aliases]) {
      if (removed.has(maps.targetOf(alias) ?? target)) maps.delete(maps.aliases, alias);
    }
    for (const key of removed) this.#withdraw(key);
  }
}
