import { reconcile, textOf } from "./first-read.js";
import type { DirectChanges } from "./direct.js";
import type { Container } from "./json-value.js";
import { refresh } from "./refresh.js";
import type { Strays } from "./strays.js";

/** Reads a database. Callers share a read in progress. */
export class Loader {
  loaded = false;
  loading: Promise<void> | undefined;
  /** The data as the first stage was given it, until it has been read. */
  #given: string | undefined;

  /** `read` is lowdb's, which puts what it has read in `holder`. */
  constructor(
    private readonly holder: Container,
    private readonly read: () => Promise<void>,
    private readonly direct: DirectChanges,
    private readonly strays: Strays,
  ) {
    this.#given = textOf(holder.data);
  }

  /** The read that the user asks for. It starts when `ready` resolves. */
  load(ready?: () => Promise<void>): Promise<void> {
    // Before the first read the data is the user's defaults, which must stay as they are.
    return this.#load(
      (held, saved) => (this.loaded && this.direct.wanted ? refresh(held, saved) : saved),
      ready,
    );
  }

  /** The read that nobody asked for, before the first run or write. It keeps what start-up code has changed. */
  loadFirst(writing: boolean): Promise<void> {
    return this.#load((held, saved) => reconcile(this.#given, held, saved, writing));
  }

  #load(join: (held: unknown, saved: unknown) => unknown, ready?: () => Promise<void>): Promise<void> {
    const { holder } = this;
    const load = async (): Promise<void> => {
      if (ready) await ready();
      const held = holder.data;
      await this.read();
      const saved = holder.data;
      // It stays so if the two cannot be joined.
      holder.data = held;
      if (this.loaded && held !== saved && this.direct.unreported) this.direct.dropped();
      holder.data = join(held, saved);
      if (holder.data !== held && this.direct.possible) this.strays.replaced({}, "data", held);
      this.direct.markSaved();
      this.loaded = true;
      this.#given = undefined;
    };
    return (this.loading ??= load().finally(() => (this.loading = undefined)));
  }
}
