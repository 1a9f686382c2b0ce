import { isRecord } from "../../../shared/options.js";
import type { Patch } from "../json/undo-log.js";
import type { Container } from "../json/value.js";

/**
 * A top-level key of the file that belongs to the cooldown or question store.
 * It holds `{ version, [field]: entries }`.
 */
interface Section {
  readonly key: string;
  readonly version: number;
  readonly field: string;
  /** How errors name the contents, and the store that keeps them. */
  readonly contents: string;
  readonly owner: string;
}

export const COOLDOWNS: Section = {
  key: "pipecmd:cooldowns",
  version: 1,
  field: "windows",
  contents: "cooldowns",
  owner: "createLowDBCooldownStore()",
};

export const QUESTIONS: Section = {
  key: "pipecmd:questions",
  version: 1,
  field: "records",
  contents: "questions",
  owner: "createLowDBQuestionStore()",
};

const KEYS = [COOLDOWNS.key, QUESTIONS.key];

/** The error for a section, or its entry `id`, that has been edited into another shape. */
export function damaged({ key, owner }: Section, id?: string): Error {
  const place = id === undefined ? `"${key}"` : `"${id}" in "${key}"`;
  return new Error(
    `${place} is not as ${owner} wrote it. Correct it, or remove it from the file to reset it.`,
  );
}

const keysIn = (data: unknown): string[] => (isRecord(data) ? KEYS.filter((key) => key in data) : []);

/** Totals of the live questions in `entries`. They spare the question store a walk through all for each message. */
export interface QuestionTotals {
  readonly entries: Container;
  count: number;
  length: number;
  lastEnd: number;
  /** The keys of ended questions, which the next change removes. */
  ended: string[];
}

/**
 * Sections are saved with the data.
 * In memory they are kept apart from it, so that no command sees or replaces them.
 */
export class Sections {
  /** A cache that all question stores on this database share. */
  questionTotals: QuestionTotals | undefined;
  readonly #byKey: Container = {};

  /** Moves the sections out of data that was read before the database was guarded. */
  takeFrom(data: unknown): void {
    for (const key of keysIn(data)) {
      this.#byKey[key] = (data as Container)[key];
      Reflect.deleteProperty(data as Container, key);
    }
  }

  /** Keeps the sections of what was just read, and returns the rest. */
  split(saved: unknown): unknown {
    for (const key of KEYS) delete this.#byKey[key];
    // The adapter may still hold `saved`, so the keys are deleted from a copy.
    const data = keysIn(saved).length ? { ...(saved as Container) } : saved;
    this.takeFrom(data);
    return data;
  }

  /** The data with the sections added, as it is written to the file. */
  join(data: unknown): unknown {
    return isRecord(data) && keysIn(this.#byKey).length ? { ...data, ...this.#byKey } : data;
  }

  /** The entries of a section, if it exists. It throws if they are unreadable, or if `data` cannot hold a section. */
  entries(section: Section, data: unknown): Container | undefined {
    const { key, version, field, contents, owner } = section;
    if (!isRecord(data)) {
      throw new TypeError(
        `${owner}: the data must be an object. Give the ${contents} a database of their own.`,
      );
    }
    const held = this.#byKey[key];
    if (held === undefined) return undefined;
    if (isRecord(held) && typeof held.version === "number" && held.version > version) {
      throw new Error(
        `"${key}" has version ${held.version}, and this pipecmd reads ${version}. Upgrade pipecmd.`,
      );
    }
    if (!isRecord(held) || held.version !== version || !isRecord(held[field])) throw damaged(section);
    return held[field];
  }

  /** The patch that gives a section these entries. With `undefined`, it removes the section. */
  replace({ key, version, field }: Section, entries: Container | undefined): Patch {
    return { target: this.#byKey, key, value: entries && { version, [field]: entries } };
  }
}
