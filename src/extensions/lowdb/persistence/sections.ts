import { isRecord } from "../../../shared/options.js";
import type { Patch } from "../json/undo-log.js";
import type { Container } from "../json/value.js";

/** A top-level key of the file that belongs to one of our stores. It holds `{ version, [field]: entries }`. */
interface Section {
  readonly key: string;
  readonly version: number;
  readonly field: string;
  /** What is kept there, and by which store, for errors. */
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

/** The error for a section, or its entry `id`, that somebody has changed. */
export function damaged({ key, owner }: Section, id?: string): Error {
  const place = id === undefined ? `"${key}"` : `"${id}" in "${key}"`;
  return new Error(
    `${place} is not as ${owner} wrote it. Correct it, or remove it from the file to reset it.`,
  );
}

const keysIn = (data: unknown): string[] => (isRecord(data) ? KEYS.filter((key) => key in data) : []);

/** The sections are saved with the data, and held apart from it, so that no command sees or replaces them. */
export class Sections {
  readonly #holder: Container = {};

  /** Takes them out of data that was read before the database was guarded. */
  takeFrom(data: unknown): void {
    for (const key of keysIn(data)) {
      this.#holder[key] = (data as Container)[key];
      Reflect.deleteProperty(data as Container, key);
    }
  }

  /** Keeps those of what was just read, and gives the rest. */
  split(saved: unknown): unknown {
    for (const key of KEYS) delete this.#holder[key];
    // The adapter may keep what it has given.
    const data = keysIn(saved).length ? { ...(saved as Container) } : saved;
    this.takeFrom(data);
    return data;
  }

  /** What to write for the data. */
  join(data: unknown): unknown {
    return isRecord(data) && keysIn(this.#holder).length ? { ...data, ...this.#holder } : data;
  }

  /** The entries of a section, if there is one. It throws if they cannot be read, or saved beside `data`. */
  entries(section: Section, data: unknown): Container | undefined {
    const { key, version, field, contents, owner } = section;
    if (!isRecord(data)) {
      throw new TypeError(
        `${owner}: the data must be an object. Give the ${contents} a database of their own.`,
      );
    }
    const held = this.#holder[key];
    if (held === undefined) return undefined;
    if (isRecord(held) && typeof held.version === "number" && held.version > version) {
      throw new Error(
        `"${key}" has version ${held.version}, and this pipecmd reads ${version}. Upgrade pipecmd.`,
      );
    }
    if (!isRecord(held) || held.version !== version || !isRecord(held[field])) throw damaged(section);
    return held[field];
  }

  /** The change that gives a section these entries, or takes it out of the file. */
  replace({ key, version, field }: Section, entries: Container | undefined): Patch {
    return { target: this.#holder, key, value: entries && { version, [field]: entries } };
  }
}
