import { isObject } from "../../../shared/values.js";
import { draftOf, unwrapDraft } from "../drafts/draft.js";
import { copyJson, isContainer, put, textOf, type Container } from "../json/value.js";

/** One level of an object: a list's elements, or each key followed by its value. */
export type Contents = readonly unknown[];

/** What an object holds now. */
export function contentsOf(object: Container): Contents {
  if (Array.isArray(object)) return object.slice();
  const contents: unknown[] = [];
  for (const key in object) contents.push(key, object[key]);
  return contents;
}

/** Whether an object still has exactly these contents. */
export function hasContents(object: Container, contents: Contents): boolean {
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

/** The contents of every object in the data at one moment. */
export class Snapshot {
  readonly objects = new Map<Container, Contents>();
  /** The text of each Date or other instance, which can change without a trace in its owner. */
  readonly #instances = new Map<object, string | undefined>();
  #hasOpenDraft = false;

  constructor(root: Container) {
    this.#record(new Set([root]));
  }

  /** Records these objects, and any new ones inside them. */
  #record(found: Set<Container>): void {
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

  /** Replaces each draft that a finished run has left in `object` with a plain copy. */
  #replaceDrafts(object: Container, contents: Contents): Contents {
    for (const [key, value] of entriesOf(object, contents)) {
      const draft = draftOf(value);
      if (draft?.scope.isOpen()) this.#hasOpenDraft = true;
      else if (draft && !Object.isFrozen(object)) put(object, key, copyJson(value, unwrapDraft));
    }
    return contentsOf(object);
  }

  /** Catches up with the data. If an object was moved or removed, it gives "outdated", and a new snapshot is needed. */
  update(): "same" | "updated" | "outdated" {
    if (this.#hasOpenDraft) return "outdated";
    for (const [instance, text] of this.#instances) if (textOf(instance) !== text) return "outdated";
    const changed = new Set<Container>();
    for (const [object, contents] of this.objects) {
      if (hasContents(object, contents)) continue;
      const now = contentsOf(object);
      if (contents.some((value, at) => isObject(value) && value !== now[at])) return "outdated";
      changed.add(object);
    }
    this.#record(changed);
    return changed.size ? "updated" : "same";
  }
}
