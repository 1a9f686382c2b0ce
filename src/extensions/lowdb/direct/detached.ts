// A detached object is one that code took from the data, or gave to it, and that is not part of the data now.
// For example, the old list is detached after `data.posts = data.posts.filter(…)`.
// A change to such an object can never be saved, so it is reported.
import { clearImmediate, setImmediate } from "node:timers";
import { draftOf, unwrapDraft } from "../drafts/draft.js";
import { isContainer, nameOf, type Container, type Path } from "../json/value.js";
import { addedEntries, type Replacement } from "./replaced.js";
import { contentsOf, hasContents, type Contents } from "./snapshot.js";

/** About how many values of each kind are compared around a run. */
const BUDGETS = { replaced: 20_000, added: 400 };
/** An object that a run added is watched only if it has at most this many fields. */
const MAX_FIELDS = 20;
const ADVICE = "Take it from db.data in each run, and again after an await.";

/** Throws or warns if a detached object has changed during a run, unless the object is back in `root`. */
export type DetachedCheck = (root: object) => void;

/** Why an object is detached. "added" means that a run added it and the data has a copy. The others replaced it. */
export type Cause = "added" | "directChange" | "transaction" | "read";

interface Watch {
  readonly object: WeakRef<Container>;
  readonly name: string;
  readonly cause: Cause;
  readonly weight: number;
}

/** An object's latest watch. `first` is its contents when the watch began, and `last` when the latest run began. */
interface WatchState {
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

/** How many watches from the start of the list it takes to fill `budget`. */
function countWithin(watches: Watch[], budget: number): number {
  const over = watches.findIndex(({ weight }) => (budget -= weight) < 0);
  return over < 0 ? watches.length : over + 1;
}

/** Watches the detached objects of one database. */
export class DetachedObjects {
  readonly #lists = { replaced: [] as Watch[], added: [] as Watch[] };
  /** The keys are weak, so that watching an object does not keep it alive. */
  readonly #known = new WeakMap<object, WatchState>();
  readonly #warned = new Set<string>();

  #watch(object: Container, name: string, cause: Cause): Watch {
    const contents = contentsOf(object);
    const watch = { object: new WeakRef(object), name, cause, weight: 10 + contents.length };
    this.#known.set(object, { watch, first: contents, last: contents });
    return watch;
  }

  /** Over budget, the oldest and the newest watches stay. Start-up code tends to hold the oldest objects. */
  #add(kind: keyof typeof BUDGETS, watches: Watch[]): void {
    const half = BUDGETS[kind] / 2;
    const all = [...this.#lists[kind], ...watches.slice(0, countWithin(watches, half))];
    const oldest = all.splice(0, countWithin(all, half));
    this.#lists[kind] = [...oldest, ...all.slice(all.length - countWithin([...all].reverse(), half))];
  }

  /** Watches objects that were replaced. */
  watchReplaced(replacements: readonly Replacement[], cause: Cause): void {
    const watches = replacements.slice(0, BUDGETS.replaced / 10).map(({ old, contents, successor, key }) => {
      const name = `an earlier value of "${key}"`;
      // A direct change may have come before the replacement, which is harmless. So this is only a warning.
      const gained = cause === "directChange" ? addedEntries(old, contents) : [];
      const missing = new Map(gained.length ? addedEntries(old, contentsOf(successor)) : []);
      if (gained.some(([field]) => missing.has(field))) {
        this.#warn("order", `"${key}" was both changed and replaced, and the new value lacks the change.`);
      }
      return this.#watch(old, name, cause);
    });
    if (watches.length) this.#add("replaced", watches);
  }

  /** Watches an object that a run assigned. The data has only a copy of it. */
  watchAssigned(object: Container, path: Path): void {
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

  #each(visit: (object: Container, known: WatchState) => void): void {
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
   * Call it when a run starts, and call the result when the run ends. With `strict`, a change to any replaced object
   * throws. Without it, only the run's own change to an object that a transaction or a read replaced throws.
   * Other changes give a warning, since the program may be using those objects for itself.
   */
  startCheck(strict: boolean): DetachedCheck {
    const atStart = new Map<Watch, Contents>();
    this.#each((object, known) => {
      if (!hasContents(object, known.last)) known.last = contentsOf(object);
      atStart.set(known.watch, known.last);
    });
    // Once the event loop has turned, a timer may have made the change.
    let sameTick = this.#lists.replaced.length > 0;
    const turn = sameTick ? setImmediate(() => (sameTick = false)) : undefined;
    return (root) => {
      clearImmediate(turn);
      let attached: Set<unknown> | undefined;
      this.#each((object, { watch, first }) => {
        const { name, cause } = watch;
        const throws = cause !== "added" && (strict || (sameTick && cause !== "directChange"));
        const kind = cause === "added" ? cause : "replaced";
        if (!throws && this.#warned.has(kind)) return;
        if (!addedEntries(object, atStart.get(watch) ?? first).length) return;
        if ((attached ??= objectsIn(root)).has(object)) return;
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
