// A stray is an object that code took from the data, or gave to it, and that is not part of it now, as `posts` is
// after `data.posts = data.posts.filter(…)`. A change to it can never be saved, so it must not pass in silence.
import { clearImmediate, setImmediate } from "node:timers";
import { draftOf, unwrapDraft } from "../drafts/draft.js";
import { isContainer, nameOf, type Container, type Path } from "../json/value.js";
import { gainsOf, type Replacement } from "./replaced.js";
import { contentsOf, holds, type Contents } from "./snapshot.js";

/** About how many values of each kind are compared around a run. The oldest half stays: start-up code holds those. */
const BUDGETS = { replaced: 20_000, added: 400 };
/** How many fields an object that a run added may have to be watched. */
const MAX_FIELDS = 20;
const ADVICE = "Take it from db.data in each run, and again after an await.";

/** Throws or warns if a stray has changed during a run, unless that is part of `root` again. */
export type StrayCheck = (root: object) => void;

/** How an object became a stray: a run added it and the data has a copy, or something replaced it. */
export type Cause = "added" | "directChange" | "transaction" | "read";

interface Watch {
  readonly object: WeakRef<Container>;
  readonly name: string;
  readonly cause: Cause;
  readonly weight: number;
}

/** The watch that counts for an object, and what that held when the watch began and when a run last did. */
interface Known {
  readonly watch: Watch;
  readonly first: Contents;
  last: Contents;
}

/** Every object that `root`, which may be a draft, leads to. */
function objectsIn(root: object): Set<unknown> {
  const found = new Set<unknown>([root]);
  for (const each of found) {
    for (const value of Object.values(unwrapDraft(each as object))) if (isContainer(value)) found.add(value);
  }
  return found;
}

/** How many of the first watches fit in `budget`: at least one. */
function countWithin(watches: Watch[], budget: number): number {
  const over = watches.findIndex(({ weight }) => (budget -= weight) < 0);
  return over < 0 ? watches.length : over + 1;
}

/** The strays of one database. */
export class Strays {
  readonly #lists = { replaced: [] as Watch[], added: [] as Watch[] };
  readonly #known = new WeakMap<object, Known>();
  readonly #warned = new Set<string>();

  #watch(object: Container, name: string, cause: Cause): Watch {
    const contents = contentsOf(object);
    const watch = { object: new WeakRef(object), name, cause, weight: 10 + contents.length };
    this.#known.set(object, { watch, first: contents, last: contents });
    return watch;
  }

  #add(kind: keyof typeof BUDGETS, watches: Watch[]): void {
    const half = BUDGETS[kind] / 2;
    const all = [...this.#lists[kind], ...watches.slice(0, countWithin(watches, half))];
    const oldest = all.splice(0, countWithin(all, half));
    this.#lists[kind] = [...oldest, ...all.slice(all.length - countWithin([...all].reverse(), half))];
  }

  /** Notes objects that have lost their place. */
  replaced(replacements: readonly Replacement[], cause: Cause): void {
    const watches = replacements.slice(0, BUDGETS.replaced / 10).map(({ old, contents, successor, key }) => {
      const name = `an earlier value of "${key}"`;
      // Nothing tells whether such a change came before the replacement, which is harmless, or after it.
      const gained = cause === "directChange" ? gainsOf(old, contents) : [];
      const missing = new Map(gained.length ? gainsOf(old, contentsOf(successor)) : []);
      if (gained.some(([field]) => missing.has(field))) {
        this.#warn("order", `"${key}" was both changed and replaced, and the new value lacks the change.`);
      }
      return this.#watch(old, name, cause);
    });
    if (watches.length) this.#add("replaced", watches);
  }

  /** Notes an object that a run assigned, of which the data now has a copy. */
  assigned(object: Container, path: Path): void {
    const name = `the object that an earlier run gave to ${nameOf(path)}`;
    const isSmall = (value: unknown): value is Container =>
      isContainer(value) && !draftOf(value) && Object.keys(value).length <= MAX_FIELDS;
    const fields = Array.isArray(object) ? [] : Object.values(object).slice(0, MAX_FIELDS);
    this.#known.delete(object);
    this.#add(
      "added",
      [object, ...fields].filter(isSmall).map((each) => this.#watch(each, name, "added")),
    );
  }

  #each(visit: (object: Container, known: Known) => void): void {
    for (const kind of ["replaced", "added"] as const) {
      this.#lists[kind] = this.#lists[kind].filter((watch) => {
        const object = watch.object.deref();
        const known = object && this.#known.get(object);
        if (known?.watch !== watch) return false;
        visit(object!, known);
        return true;
      });
    }
  }

  /**
   * Notes how they are now, for the check to compare with. Unless it is `strict`, that throws only where the run
   * itself has changed what a transaction or a read replaced: the program may be using the others as its own.
   */
  mark(strict: boolean): StrayCheck {
    const marks = new Map<Watch, Contents>();
    this.#each((object, known) => {
      if (!holds(object, known.last)) known.last = contentsOf(object);
      marks.set(known.watch, known.last);
    });
    // Once the event loop has turned, a timer may have made the change.
    let alone = this.#lists.replaced.length > 0;
    const turn = alone ? setImmediate(() => (alone = false)) : undefined;
    return (root) => {
      clearImmediate(turn);
      let kept: Set<unknown> | undefined;
      this.#each((object, { watch, first }) => {
        const { name, cause } = watch;
        const throws = cause !== "added" && (strict || (alone && cause !== "directChange"));
        const kind = cause === "added" ? cause : "replaced";
        if (!throws && this.#warned.has(kind)) return;
        if (!gainsOf(object, marks.get(watch) ?? first).length) return;
        if ((kept ??= objectsIn(root)).has(object)) return;
        const fault = `${name}, which is not part of the data, so the change is not saved.`;
        if (throws) throw new Error(`The run changed ${fault} ${ADVICE}`);
        this.#warn(kind, `A run, or code beside it, changed ${fault}`);
      });
    };
  }

  #warn(kind: string, fault: string): void {
    if (this.#warned.has(kind)) return;
    this.#warned.add(kind);
    process.emitWarning(`${fault} ${ADVICE}`, { code: "PIPECMD_UNSAVED_CHANGE" });
  }
}
