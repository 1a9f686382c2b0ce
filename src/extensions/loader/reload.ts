// Brings a registry up to date with a folder. It compares states instead of replaying events, so the order in
// which an editor writes, renames and deletes does not matter.
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "../../index.js";
import type { Reader } from "./commands.js";
import { listFiles, noneIfGone } from "./files.js";
import { toFailure, type LoadFailure } from "./load-error.js";
import { readVersion, type Version } from "./modules.js";
import { swap, type Holdings, type Target } from "./swap.js";

/** The milliseconds for which a file must stay as it is, or stay absent, before that is believed. */
export const SETTLE = 100;

/** An unreadable file has a stamp too, so that it is reported once. */
type Sighting = Version | { stamp: string; error: unknown };

async function look(folder: string): Promise<Map<string, Sighting>> {
  const sightings = new Map<string, Sighting>();
  for (const file of await listFiles(folder).catch(noneIfGone)) {
    sightings.set(file, await readVersion(file).catch((error: unknown) => ({ stamp: String(error), error })));
  }
  return sightings;
}

/** What is known of a watched folder. */
export class Reloader {
  /** Definitions that are read and not registered. One whose name is taken waits here until the name is free. */
  readonly #waiting = new Map<string, readonly unknown[]>();
  /** The files whose present version could not be read, or was refused. Each has been reported. */
  readonly #failures = new Map<string, LoadFailure>();

  constructor(
    private readonly registry: Target,
    private readonly folder: string,
    private readonly read: Reader,
    private held: Holdings,
    private readonly stamps: Map<string, string>,
  ) {}

  get commands(): readonly Command[] {
    return [...this.held.values()].flat();
  }

  get failures(): readonly LoadFailure[] {
    return [...this.#failures.values()];
  }

  /** Imports what has changed. Returns the files that there are, and those that newly failed. */
  async scan(): Promise<{ files: string[]; failures: LoadFailure[] }> {
    // A save may empty a file or move it away for a moment, so only what two looks agree on is believed. What
    // they differ on has raised an event, and is left for the next scan.
    const earlier = await look(this.folder);
    await sleep(SETTLE);
    const now = await look(this.folder);
    const vanishing = [...earlier.keys()].filter((file) => !now.has(file));
    const files = [...now.keys(), ...vanishing];
    const failures: LoadFailure[] = [];
    for (const file of this.stamps.keys()) if (!files.includes(file)) this.#forget(file);
    for (const [file, version] of now) {
      const { stamp } = version;
      if (stamp !== earlier.get(file)?.stamp || stamp === this.stamps.get(file)) continue;
      this.#forget(file);
      this.stamps.set(file, stamp);
      try {
        if ("error" in version) failures.push(toFailure(file, version.error));
        else this.#waiting.set(file, await this.read(file, version));
      } catch (error) {
        failures.push(toFailure(file, error));
      }
    }
    for (const failure of failures) this.#failures.set(failure.file, failure);
    return { files, failures };
  }

  /** Registers what a scan found. A file that the registry refuses keeps its old commands. */
  apply(files: readonly string[]): { changed: string[]; failures: LoadFailure[] } {
    const changes = new Map(this.#waiting);
    const deleted = [...this.held].flatMap(([file, had]) =>
      had.length && !files.includes(file) ? file : [],
    );
    const failures: LoadFailure[] = [];
    while (changes.size || deleted.length) {
      const attempt = swap(this.registry, this.held, files, changes);
      this.held = attempt.held;
      if (!attempt.failures.length) break;
      // Their old commands stay, which may in turn leave no room for another change.
      for (const failure of attempt.failures) {
        changes.delete(failure.file);
        if (!this.#failures.has(failure.file)) failures.push(failure);
        this.#failures.set(failure.file, failure);
      }
    }
    for (const file of changes.keys()) {
      this.#waiting.delete(file);
      this.#failures.delete(file);
    }
    return { changed: [...changes.keys(), ...deleted], failures };
  }

  #forget(file: string): void {
    this.stamps.delete(file);
    this.#waiting.delete(file);
    this.#failures.delete(file);
  }
}
