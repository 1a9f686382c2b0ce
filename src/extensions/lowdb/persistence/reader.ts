import type { DirectChanges } from "../direct/direct-changes.js";
import { mergeFirstRead } from "./first-read.js";
import { textOf, type Container } from "../json/value.js";
import { refresh } from "./refresh.js";
import type { Writer } from "./writer.js";

/** Reads a database. Callers share a read in progress. */
export class Reader {
  loaded = false;
  loading: Promise<void> | undefined;
  /** The text of the data when the first stage was made. It is kept until the first read. */
  #given: string | undefined;

  /** `read` gives the saved data. If nothing is saved, it gives the data in memory. */
  constructor(
    private readonly root: Container,
    private readonly read: () => Promise<unknown>,
    private readonly direct: DirectChanges,
    private readonly writer: Writer,
  ) {
    this.#given = textOf(root.data);
  }

  /** Replaces the data with what is saved, as lowdb's own `read` does. */
  load(): Promise<void> {
    return this.#share(() => this.#load((_, saved) => saved));
  }

  /** The automatic read before the first run or write. It keeps what start-up code has changed. */
  loadFirst(writing = false): Promise<void> {
    return this.#share(() => this.#load((held, saved) => mergeFirstRead(this.#given, held, saved, writing)));
  }

  /**
   * Merges in what has changed in the file.
   * Changes made during the read stay. With `keepsUnsaved`, earlier ones do too.
   */
  reload(keepsUnsaved: () => boolean): Promise<void> {
    // Before the first read the data is the user's defaults, which must stay as they are.
    if (!this.loaded) return this.load();
    const { direct, root, writer } = this;
    return this.#share(async () => {
      // No write starts until `loading` ends, so none can come between the read and its use.
      while (writer.pending) await writer.flush();
      const text = (keepsUnsaved() ? direct.savedText : undefined) ?? textOf(root.data);
      await this.#load((held, saved) =>
        text === undefined ? saved : refresh(held, JSON.parse(text), saved, () => direct.noteDropped()),
      );
    });
  }

  async #load(merge: (held: unknown, saved: unknown) => unknown): Promise<void> {
    const { direct, root } = this;
    const saved = await this.read();
    direct.scan();
    if (saved !== root.data || !this.loaded) {
      root.data = merge(root.data, saved);
      direct.markSaved(saved);
      direct.scan("read");
    }
    this.loaded = true;
    this.#given = undefined;
  }

  #share(load: () => Promise<void>): Promise<void> {
    return (this.loading ??= load().finally(() => (this.loading = undefined)));
  }
}
