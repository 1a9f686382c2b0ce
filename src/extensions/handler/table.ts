// The handler's commands. An engine registry looks names up and refuses clashes; the maps mirror it.
import { createRegistry, type Command, type CommandSource } from "../../index.js";
import type { RegisteredCommand, Usages } from "./contracts.js";
import type { Callable, Translator } from "./translate.js";
import { toParts, UnknownType } from "./usages.js";

/** The command that an entry of the registry stands for. */
export function commandOf(entry: Command): RegisteredCommand {
  return entry.meta as RegisteredCommand;
}

/** Checks a command, and gives it the empty lists that code written for string-commands counts on. */
function normalise(given: unknown): RegisteredCommand {
  const { name, aliases, args, checks, run } = Object(given) as Partial<Callable>;
  if (typeof given !== "object" || typeof name !== "string") {
    const fix = "transformCommand, if you have one, must return it";
    throw new TypeError(`A command is an object such as { name: "ping", run() {} }; ${fix}.`);
  }
  const owner = `Command "${name}"`;
  if (typeof run !== "function") throw new TypeError(`${owner}: run must be a function.`);
  if (checks != null && !(Array.isArray(checks) && checks.every((check) => typeof check === "function"))) {
    throw new TypeError(`${owner}: checks must be a list of functions.`);
  }
  const command: object = Object.isExtensible(given)
    ? given
    : Object.assign(Object.create(Object.getPrototypeOf(given)), given);
  const lists = { aliases: aliases ?? [], args: toParts(args as Usages, owner), checks: checks ?? [] };
  // Unlike an assignment, this passes over a getter.
  for (const [field, list] of Object.entries(lists)) Reflect.set(command, field, list);
  return command as RegisteredCommand;
}

export class CommandTable {
  readonly #registry = createRegistry();
  readonly #folders = new Map<string, readonly Command[]>();
  readonly byName = new Map<string, RegisteredCommand>();
  readonly aliases = new Map<string, string>();

  constructor(private readonly translator: Translator) {
    // Bots reload or disable a command through this map, which would otherwise do nothing and say nothing.
    const { byName } = this;
    Object.defineProperties(byName, {
      set: { value: (_: string, command: unknown) => (this.add(command), byName) },
      delete: { value: (name: string) => byName.has(name) && this.remove(name) },
      clear: { value: () => this.#swap(this.#registry.list(), []) },
    });
  }

  get source(): CommandSource {
    return this.#registry;
  }

  /** A checked command as the registry holds it: by its names alone, since its types may still change. */
  toEntry(given: unknown): { name: string; aliases: readonly string[]; meta: unknown; run(): void } {
    const command = normalise(given);
    try {
      this.translator.of(command as Callable);
    } catch (error) {
      if (!(error instanceof UnknownType)) throw error;
    }
    return { name: command.name, aliases: command.aliases, meta: command, run: () => undefined };
  }

  /** Adds a command, in place of any with the same name. Returns that name. */
  add(given: unknown): string {
    const entries = createRegistry().add(this.toEntry(given)).list();
    this.#swap([], entries);
    return entries[0]!.name;
  }

  remove(name: string): boolean {
    const entry = this.#registry.get(name);
    if (entry) this.#swap([entry], []);
    return entry !== undefined;
  }

  /** Adds the commands of a folder, in place of those that it had. */
  addFolder(path: string, entries: readonly Command[]): void {
    this.#swap(this.#folders.get(path) ?? [], entries);
    this.#folders.set(path, entries);
  }

  removeFolder(path: string): boolean {
    this.#swap(this.#folders.get(path) ?? [], []);
    return this.#folders.delete(path);
  }

  /** Removes and adds, or throws having done neither. */
  #swap(leaving: readonly Command[], coming: readonly Command[]): void {
    const registry = this.#registry;
    const namesakes = coming.flatMap(({ name }) => {
      const holder = registry.get(name);
      return holder?.name.toLowerCase() === name.toLowerCase() ? holder : [];
    });
    const removed = [...new Set([...leaving, ...namesakes])].filter(
      (each) => registry.get(each.name) === each,
    );
    for (const { name } of removed) registry.remove(name);
    try {
      registry.add(...(coming as never[]));
    } catch (error) {
      registry.add(...(removed as never[]));
      throw error;
    }
    for (const { name, aliases } of removed) {
      Map.prototype.delete.call(this.byName, name);
      for (const alias of aliases) this.aliases.delete(alias);
    }
    for (const entry of coming) {
      Map.prototype.set.call(this.byName, entry.name, commandOf(entry));
      for (const alias of entry.aliases) this.aliases.set(alias, entry.name);
    }
  }
}
