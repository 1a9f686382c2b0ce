import { draftOf, unwrapDraft } from "../drafts/draft.js";
import { textOf } from "../persistence/first-read.js";
import { copyJson, isContainer, put, type Container } from "../json/value.js";

/** One level of an object: a list's elements, or each key followed by its value. */
export type Contents = readonly unknown[];

/** What an object holds now. */
export function contentsOf(object: Container): Contents {
  if (Array.isArray(object)) return object.slice();
  const contents: unknown[] = [];
  for (const key in object) contents.push(key, object[key]);
  return contents;
}

/** Whether an object still holds just that. */
export function holds(object: Container, contents: Contents): boolean {
  if (Array.isArray(object)) {
    return object.length === contents.length && contents.every((each, at) => Object.is(each, object[at]));
  }
  let at = 0;
  for (const key in object)
    if (key !== contents[at++] || !Object.is(object[key], contents[at++])) return false;
  return at === contents.length;
}

/** The keys and values in the contents of `object`. */
export function entriesOf(object: Container, contents: Contents): [string, unknown][] {
  if (Array.isArray(object)) return Array.from(contents, (value, at) => [`${at}`, value]);
  return Array.from({ length: contents.length / 2 }, (_, at) => [
    contents[2 * at] as string,
    contents[2 * at + 1],
  ]);
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** Which object of the data held what, when it was last looked at. */
export class Snapshot {
  readonly objects = new Map<Container, Contents>();
  /** The text of each Date or other instance, which can change without a trace in its owner. */
  readonly #instances = new Map<object, string | undefined>();
  #hasOpenDraft = false;

  constructor(root: Container) {
    this.#note(new Set([root]));
  }

  /** Notes these objects, and those in them that are not known yet. */
  #note(found: Set<Container>): void {
    for (const object of found) {
      let contents = contentsOf(object);
      if (contents.some(draftOf)) contents = this.#replaceDrafts(object, contents);
      this.objects.set(object, contents);
      for (const value of contents) {
        if (!isObject(value) || this.objects.has(value as Container) || draftOf(value)) continue;
        if (isContainer(value)) found.add(value);
        else this.#instances.set(value, textOf(value));
      }
    }
  }

  /** A draft that a finished run has left in the data gives way to a copy of what it showed. */
  #replaceDrafts(object: Container, contents: Contents): Contents {
    for (const [key, value] of entriesOf(object, contents)) {
      const draft = draftOf(value);
      if (draft?.drafts.isOpen()) this.#hasOpenDraft = true;
      else if (draft && !Object.isFrozen(object)) put(object, key, copyJson(value, unwrapDraft));
    }
    return contentsOf(object);
  }

  /** Catches up with the data, unless an object has left its place: only a new snapshot shows where that went. */
  update(): "same" | "updated" | "outdated" {
    if (this.#hasOpenDraft) return "outdated";
    for (const [instance, text] of this.#instances) if (textOf(instance) !== text) return "outdated";
    const changed = new Set<Container>();
    for (const [object, contents] of this.objects) {
      if (holds(object, contents)) continue;
      const now = contentsOf(object);
      if (contents.some((value, at) => isObject(value) && value !== now[at])) return "outdated";
      changed.add(object);
    }
    this.#note(changed);
    return changed.size ? "updated" : "same";
  }
}
