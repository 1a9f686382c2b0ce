// What a command imports is evaluated once, so that it can hold state. An edit to it therefore needs a restart.
import { relative } from "node:path";
import { hashOf, importsOf } from "./imports.js";
import type { LoadFailure } from "./load-error.js";
import { isLoaded } from "./loaded.js";

/** The hashes of an imported file. */
interface Versions {
  /** The one that Node has, or would get if it loaded the file now. */
  loaded: string;
  /** The one that a look last found. Only what two looks agree on is believed, as a save takes several steps. */
  seen: string | undefined;
}

/** Notices edits to the files that a folder's commands import, wherever those are. */
export class StaleImports {
  /** By command file: what it imports. */
  readonly #imports = new Map<string, readonly string[]>();
  readonly #versions = new Map<string, Versions>();
  readonly #reported = new Set<string>();

  constructor(private readonly folder: string) {}

  /** Notes what a command file imports, just before it is loaded. `path` is its real path. */
  note(file: string, path: string): void {
    const imports = importsOf(path);
    this.#imports.set(file, [...imports.keys()]);
    for (const [each, hash] of imports) {
      if (!this.#versions.has(each)) this.#versions.set(each, { loaded: hash, seen: hash });
    }
  }

  /** Forgets the command files that are not among these. */
  keep(files: readonly string[]): void {
    for (const file of this.#imports.keys()) if (!files.includes(file)) this.#imports.delete(file);
  }

  /** Gives each file once. `unsettled` is whether there is a change that the next look has to confirm. */
  look(): { failures: LoadFailure[]; unsettled: boolean } {
    const importers = new Map<string, string>();
    for (const [file, imports] of this.#imports) for (const each of imports) importers.set(each, file);
    const failures: LoadFailure[] = [];
    let unsettled = false;
    for (const [file, importer] of importers) {
      if (this.#reported.has(file)) continue;
      const versions = this.#versions.get(file)!;
      const [before, hash] = [versions.seen, hashOf(file)];
      versions.seen = hash;
      if (hash !== before) unsettled = true;
      if (hash !== before || !hash || hash === versions.loaded) continue;
      if (isLoaded(file)) {
        this.#reported.add(file);
        const fault = `it has changed, but ${relative(this.folder, importer)} imports it, and imports are not reloaded`;
        failures.push({ file, error: new Error(`${fault}; restart to use the new version`) });
      } else versions.loaded = hash;
    }
    return { failures, unsettled };
  }
}
