// A stray is an object that code took from the data, or gave to it, and that is not part of it now, as `posts` is
// after `data.posts = data.posts.filter(…)`. A change to it can never be saved, so it must not pass in silence.
import { draftOf, unwrapDraft } from "./draft.js";
import { valueAt, type Patch } from "./journal.js";
import { isContainer, nameOf, type Container, type Path } from "./json-value.js";
import { seal, unseal } from "./seal.js";

/** How many of each kind are compared before and after a run. The oldest half stays: start-up code holds those. */
const MAX_WATCHED = 50;
/** How many fields of an object are followed, and how many an object that a run added may have to be compared. */
const MAX_FIELDS = 20;
const ADVICE = "Take it from db.data in each run, and keep no reference from one run to the next.";

/** The strays that a run has changed, with what to call each. */
export type Touched = Map<Container, string>;

/** Throws if a run has changed a stray, unless that is part of `root` again. */
export type StrayCheck = (root: object, touched?: Touched) => void;

interface Watch {
  readonly object: WeakRef<Container>;
  readonly name: string;
  /** It never came from the data, so the program may mean it as its own: a change is warned of, not refused. */
  readonly doubtful: boolean;
}

const contentsOf = (object: Container): unknown[] =>
  Array.isArray(object) ? object.slice() : [...Object.keys(object), ...Object.values(object)];

const isSame = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((value, index) => Object.is(value, b[index]));

const fieldsOf = (value: unknown): [string, unknown][] =>
  isContainer(value) && !Array.isArray(value)
    ? Object.keys(value)
        .slice(0, MAX_FIELDS)
        .map((key) => [key, value[key]])
    : [];

/** Every object that `root`, which may be a draft, leads to. */
function objectsIn(root: object): Set<unknown> {
  const found = new Set<unknown>([root]);
  for (const each of found) {
    for (const value of Object.values(unwrapDraft(each as object))) if (isContainer(value)) found.add(value);
  }
  return found;
}

/** The strays of one database. */
export class Strays {
  readonly #lists = { replaced: new Set<Watch>(), added: new Set<Watch>() };
  /** The watch that counts for each object. */
  readonly #watches = new WeakMap<object, Watch>();
  readonly #replacedKeys = new WeakMap<object, Set<string>>();
  #top: [owner: Container, key: string, value: unknown][] = [];
  #warned = false;

  /** `running` gives the record of the transaction that the calling code is in. */
  constructor(
    private readonly holder: Container,
    private readonly running: () => Touched | undefined,
  ) {}

  #watch(kind: "replaced" | "added", object: unknown, name: string, doubtful = false): void {
    if (!isContainer(object) || draftOf(object)) return;
    if (kind === "added" && Object.keys(object).length > MAX_FIELDS) return void this.#watches.delete(object);
    const [list, watch] = [this.#lists[kind], { object: new WeakRef(object), name, doubtful }];
    if (list.size >= MAX_WATCHED) list.delete([...list][MAX_WATCHED / 2]!);
    list.add(watch);
    this.#watches.set(object, watch);
  }

  /** Notes that `old` has lost its place. Only a place's first object counts, which is the one taken at start-up. */
  replaced(owner: Container, key: string, old: unknown): void {
    if (!isContainer(old) || Array.isArray(owner)) return;
    const keys = this.#replacedKeys.get(owner) ?? new Set();
    if (keys.has(key) || keys.size >= MAX_WATCHED) return;
    this.#replacedKeys.set(owner, keys.add(key));
    for (const [name, value] of [[key, old], ...fieldsOf(old)]) {
      this.#watch("replaced", value, `an earlier value of "${name}"`);
    }
  }

  /** Call it before patches are applied. */
  patching(patches: readonly Patch[]): void {
    for (const patch of patches) {
      if (patch.value !== undefined) this.replaced(patch.target, patch.key, valueAt(patch));
    }
    // What is patched is stored after all.
    for (const { target } of patches) this.#watches.delete(target);
  }

  /** Finds what direct changes have replaced since the last call, among the data and its top-level values. */
  findReplaced(): void {
    for (const [owner, key, value] of this.#top) if (owner[key] !== value) this.replaced(owner, key, value);
    const { data } = this.holder;
    this.#top = [[this.holder, "data", data]];
    for (const [key, value] of fieldsOf(data)) this.#top.push([data as Container, key, value]);
  }

  /** Notes an object that a run assigned, of which the data now has a copy. */
  assigned(object: Container, path: Path): void {
    const name = `the object that an earlier run gave to ${nameOf(path)}`;
    this.#watch("added", object, name, true);
    for (const [, value] of fieldsOf(object)) this.#watch("added", value, name, true);
  }

  /** Notes that the run has also read the object back, and so may take it for the data. */
  readBack(object: Container, path: Path): void {
    const name = `the object that an earlier run gave to ${nameOf(path)}`;
    this.#watch("added", object, name);
    seal(object, () => {
      const touched = this.running();
      if (touched) return void touched.set(object, name);
      // The run may have got it from the stored data, by a reference taken outside.
      if (objectsIn(this.holder).has(object)) return unseal(object);
      throw new Error(
        `This object was given to ${nameOf(path)} in a LowDBTransaction that has ended, and a change to it would ` +
          "not be saved. Change the data with db.update(), or store a copy if the object is to stay your own.",
      );
    });
  }

  /** Notes how they are now, for the check to compare with. */
  mark(): StrayCheck {
    const marks: { watch: Watch; object: Container; before: unknown[] }[] = [];
    for (const list of Object.values(this.#lists)) {
      for (const watch of list) {
        const object = watch.object.deref();
        if (!object || this.#watches.get(object) !== watch) list.delete(watch);
        else marks.push({ watch, object, before: contentsOf(object) });
      }
    }
    return (root, touched = new Map()) => {
      let kept: Set<unknown> | undefined;
      const isLost = (object: object): boolean => !(kept ??= objectsIn(root)).has(object);
      for (const { watch, object, before } of marks) {
        if (this.#watches.get(object) !== watch || isSame(before, contentsOf(object))) continue;
        if (!watch.doubtful) touched.set(object, watch.name);
        else if (!this.#warned && isLost(object)) this.#warn(watch.name);
      }
      for (const [object, name] of touched) {
        if (!isLost(object)) continue;
        throw new Error(
          `The run changed ${name}, which is not part of the data, so the change cannot be saved. ${ADVICE}`,
        );
      }
    };
  }

  #warn(name: string): void {
    this.#warned = true;
    process.emitWarning(
      `A run changed ${name}. The data has a copy of it, so the change is not saved. ${ADVICE}`,
      {
        code: "PIPECMD_UNSAVED_CHANGE",
      },
    );
  }
}
