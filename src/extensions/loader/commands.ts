import type { Command } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import { listFiles, toPath } from "./files.js";
import { LoadError } from "./load-error.js";
import { importVersion, loadEach, readVersion, timeoutOf, type Version } from "./modules.js";
import { restore, swap, withdraw, type Holdings, type Target } from "./swap.js";

/** Options of `loadCommands`. */
export interface LoadOptions {
  /**
   * Turns what a file exports into a command, or into an array of them; may be async. It gets the default export,
   * each item of an array, or else the named exports as one object. Annotate `exported` with the type you expect.
   */
  transform?(exported: unknown, file: string): object;
  /** The milliseconds that one file may take to load; 30,000 by default. */
  timeout?: number | undefined;
}

/** The commands of a folder. */
export interface LoadedCommands {
  readonly commands: readonly Command[];
  /** Takes them out of the registry. */
  unload(): void;
}

/** Reads the definitions in one version of a file. */
export type Reader = (file: string, version: Version) => Promise<unknown[]>;

/** Checks the parameters that `loadCommands` and `watchCommands` share. */
export function toReader(registry: Target, options: LoadOptions, owner: string, more: string[] = []): Reader {
  const isRegistry = typeof registry?.add === "function" && typeof registry.list === "function";
  assert(isRegistry, owner, "give it a registry from createRegistry(), and then the folder");
  const callbacks = Object.fromEntries(more.map((name) => [name, "function" as const]));
  assertOptions(options, owner, { transform: "function", timeout: "delay", ...callbacks });
  const timeout = timeoutOf(options, owner);

  return async (file, version) => {
    const exports = await importVersion(version, timeout);
    const named = options.transform && Object.keys(exports).length ? { ...exports } : undefined;
    const exported = exports.default ?? named;
    if (exported === undefined) {
      throw new Error('it has no default export; export a command, or start its name with "_" to skip it');
    }
    if (!options.transform) return [exported].flat();
    const definitions: unknown[] = [];
    for (const each of [exported].flat()) {
      const definition: unknown = await options.transform(each, file);
      if (!definition)
        throw new Error("transform returned nothing; return a command, or [] to skip this one");
      definitions.push(...[definition].flat());
    }
    return definitions;
  };
}

/** Registers every file of a folder or none, and tells which version of each it was. */
export async function loadFolder(
  registry: Target,
  folder: string,
  read: Reader,
): Promise<{ held: Holdings; stamps: Map<string, string> }> {
  const files = await listFiles(folder);
  const definitions = new Map<string, unknown[]>();
  const stamps = new Map<string, string>();
  const unread = await loadEach(folder, files, async (file) => {
    const version = await readVersion(file);
    stamps.set(file, version.stamp);
    definitions.set(file, await read(file, version));
  });

  // The readable files are tried even if others failed, so that one error names all that is wrong.
  const before = registry.list();
  const { held, failures: refused } = swap(registry, new Map(), files, definitions);
  const failures = [...unread, ...refused].sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file));
  if (!failures.length) return { held, stamps };
  restore(registry, before);
  throw new LoadError(folder, failures);
}

/**
 * Adds the commands of every file in a folder and below it. If any file is bad it adds none, and rejects with a
 * `LoadError` that names them all.
 *
 * @example await loadCommands(commands, new URL("./commands", import.meta.url))
 */
export async function loadCommands(
  registry: Target,
  folder: string | URL,
  options: LoadOptions = {},
): Promise<LoadedCommands> {
  const read = toReader(registry, options, "loadCommands()");
  const { held } = await loadFolder(registry, toPath(folder, "loadCommands()"), read);
  const commands = Object.freeze([...held.values()].flat());
  return { commands, unload: () => withdraw(registry, commands) };
}
