import { draftOf, unwrapDraft } from "./draft.js";
import { textOf } from "./first-read.js";
import { copyJson, isContainer, put, type Container } from "./json-value.js";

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

/** Which object held what, at one moment. Comparing with it is several times faster than making the data's text. */
export class Snapshot {
  readonly objects = new Map<Container, Contents>();
  /** The text of each Date or other instance, which can change without a trace in its owner. */
  readonly #instances = new Map<object, string | undefined>();
  #hasOpenDraft = false;

  /** A draft that a finished run has left in the data gives way to a copy of what it showed. */
  constructor(root: Container) {
    const { objects } = this;
    objects.set(root, contentsOf(root));
    for (const [object, contents] of objects) {
      for (let at = 0; at < contents.length; at++) {
        let value = contents[at];
        if (typeof value !== "object" || value === null) continue;
        const draft = draftOf(value);
        if (draft && (draft.drafts.isOpen() || Object.isFrozen(object))) {
          this.#hasOpenDraft = true;
          continue;
        }
        if (draft) {
          value = copyJson(value, unwrapDraft);
          put(object, Array.isArray(object) ? `${at}` : (contents[at - 1] as string), value);
          objects.set(object, contentsOf(object));
        }
        if (!isContainer(value)) this.#instances.set(value as object, textOf(value));
        else if (!objects.has(value)) objects.set(value, contentsOf(value));
      }
    }
  }

  isCurrent(): boolean {
    for (const [object, contents] of this.objects) if (!holds(object, contents)) return false;
    for (const [instance, text] of this.#instances) if (textOf(instance) !== text) return false;
    return !this.#hasOpenDraft;
  }
}
