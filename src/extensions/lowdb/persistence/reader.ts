import type { DirectChanges } from "../direct/direct-changes.js";
import { reconcile, textOf } from "./first-read.js";
import type { Container } from "../json/value.js";
import { refresh } from "./refresh.js";
import type { Writer } from "./writer.js";

/** Reads a database. Callers share a read in progress. */
export class Loader {
  loaded = false;
  loading: Promise<void> | undefined;
  /** The data as the first stage was given it, until it has been read. */
  #given: string | undefined;

  /** `read` gives what is saved, or the data that is held if nothing is. */
  constructor(
    private readonly holder: Container,
    private readonly read: () => Promise<unknown>,
    private readonly direct: DirectChanges,
    private readonly writer: Writer,
  ) {
    this.#given = textOf(holder.data);
  }

  /** lowdb's own read, which replaces the data. */
  load(): Promise<void> {
    return this.#share(() => this.#load((_, saved) => saved));
  }

  /** The read that nobody asked for, before the first run or write. It keeps what start-up code has changed. */
  loadFirst(writing: boolean): Promise<void> {
    return this.#share(() => this.#load((held, saved) => reconcile(this.#given, held, saved, writing)));
  }

  /** Takes up what has changed in the file. Changes made meanwhile stay, and if asked earlier ones too. */
  reload(keepsUnsaved: () => boolean): Promise<void> {
    // Before the first read the data is the user's defaults, which must stay as they are.
    if (!this.loaded) return this.load();
    const { direct, holder, writer } = this;
    return this.#share(async () => {
      // No write starts until `loading` ends, so none can come between the read and its use.
      while (writer.pending) await writer.flush();
      const text = (keepsUnsaved() ? direct.saved : undefined) ?? textOf(holder.data);
      await this.#load((held, saved) =>
        text === undefined ? saved : refresh(held, JSON.parse(text), saved, () => direct.dropped()),
      );
    });
  }

  async #load(join: (held: unknown, saved: unknown) => unknown): Promise<void> {
    const { direct, holder } = this;
    const saved = await this.read();
    direct.look();
    if (saved !== holder.data || !this.loaded) {
      holder.data = join(holder.data, saved);
      direct.markSaved(saved);
      direct.look("read");
    }
    this.loaded = true;
    this.#given = undefined;
  }

  #share(load: () => Promise<void>): Promise<void> {
    return (this.loading ??= load().finally(() => (this.loading = undefined)));
  }
}
