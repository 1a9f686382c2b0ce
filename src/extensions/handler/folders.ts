// Adds the commands of a folder, all or none, through a `registerCommand` that a subclass may have overridden.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createRegistry, fail } from "../../index.js";
import { assert } from "../../shared/options.js";
import { loadCommands, LoadError, type LoadFailure } from "../loader/index.js";
import type { Warn } from "./definition.js";
import type { CommandTable, Registration } from "./table.js";

/** One command as its file exports it. */
interface Export {
  readonly file: string;
  readonly exported: unknown;
}

const ASYNC_OVERRIDE =
  "registerCommand is async, so a folder cannot undo or remove what it adds after an await; add the command first.";

const toPath = (folder: string | URL): string =>
  resolve(/^file:/i.test(String(folder)) ? fileURLToPath(String(folder)) : String(folder));

async function readFolder(folder: string | URL): Promise<{ exports: Export[]; failures: LoadFailure[] }> {
  const exports: Export[] = [];
  const transform = (exported: unknown, file: string): object => (exports.push({ file, exported }), []);
  try {
    await loadCommands(createRegistry(), folder, { transform });
    return { exports, failures: [] };
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    // The readable files are still tried, so that one error names all that is wrong.
    return { exports, failures: [...error.failures] };
  }
}

/** A namesake replaces a command, but within one folder that is a mistake. */
function assertNoNamesakes(earlier: readonly Registration[], added: readonly Registration[]): void {
  for (const { key, replaced } of added) {
    const twin = earlier.find((each) => each.key === replaced);
    const fix = `the name "${key}" is taken by the command "${twin?.key}"; rename one of them`;
    assert(!twin, `Command "${key}"`, fix);
  }
}

export class Folders {
  readonly #held = new Map<string, readonly Registration[]>();

  constructor(
    private readonly table: CommandTable,
    private readonly registerCommand: (exported: unknown) => unknown,
    private readonly warn: Warn,
  ) {}

  /** Adds the commands of a folder, in place of those that it had. Resolves to their names. */
  async add(folder: string | URL): Promise<string[]> {
    const { exports, failures } = await readFolder(folder);
    const path = toPath(folder);
    const registrations: Registration[] = [];
    const pending: Promise<unknown>[] = [];
    // This part is synchronous, so no run sees a folder that is half replaced.
    this.table.replace(this.#held.get(path) ?? [], () => {
      for (const { file, exported } of exports) {
        const report = (error: unknown): unknown => failures.push({ file, error: fail(error).data });
        try {
          const added = this.table.record(() => {
            const returned = this.registerCommand(exported);
            if (returned instanceof Promise) pending.push(returned.catch(report));
          });
          assertNoNamesakes(registrations, added);
          registrations.push(...added);
        } catch (error) {
          report(error);
        }
      }
      if (failures.length) throw new LoadError(path, failures);
    });
    this.#held.set(path, registrations);
    if (pending.length) this.warn("async", ASYNC_OVERRIDE);
    await Promise.all(pending);
    if (failures.length) throw new LoadError(path, failures);
    return registrations.map(({ key }) => key);
  }

  remove(folder: string | URL): boolean {
    const path = toPath(folder);
    this.table.replace(this.#held.get(path) ?? [], () => undefined);
    return this.#held.delete(path);
  }
}
