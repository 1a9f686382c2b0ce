import type { Low } from "lowdb";
import type { QuestionStore } from "../../index.js";
import { assertOptions, isRecord } from "../../shared/options.js";
import { bindingOf, guard } from "./transactions/access.js";
import type { Patch } from "./json/undo-log.js";
import { fieldOf, type Container } from "./json/value.js";
import { QUESTIONS, type QuestionTotals } from "./persistence/sections.js";
import { databaseOf } from "./transactions/database.js";

/** The most UTF-16 units in all keys and records together. Every write of the database includes them all. */
const MAX_LENGTH = 8_000_000;

/** `endsAt` is wall-clock time, since no other clock lasts through a restart. */
type Entry = { endsAt: number; record: string };

/** The entry under `key`, unless it has ended or is damaged. */
function liveEntry(entries: Container | undefined, key: string, now: number): Entry | undefined {
  const entry = fieldOf(entries, key);
  const isEntry = isRecord(entry) && typeof entry.record === "string" && typeof entry.endsAt === "number";
  return isEntry && (entry as Entry).endsAt > now ? (entry as Entry) : undefined;
}

function count(totals: QuestionTotals, key: string, { record, endsAt }: Entry, change: 1 | -1): void {
  totals.count += change;
  totals.length += change * (key.length + record.length);
  totals.lastEnd = Math.max(totals.lastEnd, endsAt);
}

/**
 * Keeps open questions in the database, so that they survive a restart. An answer is on disk before its command runs.
 * The store is no part of any transaction: it waits for no turn, and a rollback brings no question back. Past `maxKeys`
 * records (10,000 by default) or 8 million characters, the oldest expire early.
 *
 * @example createCommandPipeline(commands, { questionStore: createLowDBQuestionStore(db) })
 */
export function createLowDBQuestionStore<Data>(
  db: Low<Data>,
  options: { maxKeys?: number | undefined } = {},
): QuestionStore {
  const database = bindingOf(db)?.database ?? databaseOf(db, QUESTIONS.owner);
  assertOptions(options, QUESTIONS.owner, { maxKeys: "count" });
  const { maxKeys = 10_000 } = options;
  guard(database);
  const { sections, root } = database;
  const read = (): Container | undefined => sections.entries(QUESTIONS, root.data);

  function totalsOf(entries: Container, now: number): QuestionTotals {
    if (sections.questionTotals?.entries === entries) return sections.questionTotals;
    const totals: QuestionTotals = { entries, count: 0, length: 0, lastEnd: 0, ended: [] };
    for (const key of Object.keys(entries)) {
      const entry = liveEntry(entries, key, now);
      if (entry) count(totals, key, entry, 1);
      else totals.ended.push(key);
    }
    return (sections.questionTotals = totals);
  }

  /** The patches that put `entry` under `key`, or remove the key. They also keep the store within its limits. */
  function patchesFor(entries: Container, key: string, entry: Entry | undefined, now: number): Patch[] {
    // The totals are counted afresh once for each batch.
    if (!database.writer.pending) sections.questionTotals = undefined;
    const totals = totalsOf(entries, now);
    const removed = new Set(totals.ended.splice(0));
    const remove = (each: string): void => {
      if (!removed.has(each) && Object.hasOwn(entries, each)) count(totals, each, entries[each] as Entry, -1);
      removed.add(each);
    };
    remove(key);
    if (entry) count(totals, key, entry, 1);
    if (!totals.count) return [sections.replace(QUESTIONS, undefined)];
    if (totals.count > maxKeys || totals.length > MAX_LENGTH) {
      // A twentieth is freed at a time, so that a full store is not walked for each question.
      for (const oldest of Object.keys(entries)) {
        if (totals.count <= Math.ceil(maxKeys * 0.95) && totals.length <= MAX_LENGTH * 0.95) break;
        remove(oldest);
      }
    }
    const removals = [...removed].map((each): Patch => ({ target: entries, key: each, value: undefined }));
    return entry ? [...removals, { target: entries, key, value: entry }] : removals;
  }

  async function change(patches: (entries: Container | undefined, now: number) => Patch[]): Promise<void> {
    // A failed write undoes its changes, which the totals would still include.
    await database
      .patch(() => patches(read(), Date.now()))
      .finally(() => (sections.questionTotals = undefined));
  }

  return {
    get size() {
      // Until the database is read, any message may be an answer.
      if (!database.reader.loaded) return Infinity;
      try {
        const entries = read();
        const totals = entries && totalsOf(entries, Date.now());
        return totals && totals.lastEnd > Date.now() ? totals.count : 0;
      } catch {
        // Nothing in an unreadable section can be answered. The next question that is asked reports the error.
        return 0;
      }
    },
    async get(key) {
      if (!database.reader.loaded) await database.reader.loadFirst();
      return liveEntry(read(), key, Date.now())?.record;
    },
    async set(key, record, ttl) {
      if (key.length + record.length > MAX_LENGTH)
        throw new RangeError(`${QUESTIONS.owner}: a record may have ${MAX_LENGTH} characters.`);
      await change((entries, now) => {
        const entry: Entry = { endsAt: now + ttl, record };
        return entries
          ? patchesFor(entries, key, entry, now)
          : [sections.replace(QUESTIONS, { [key]: entry })];
      });
    },
    async claim(key, record) {
      let claimed = false;
      await change((entries, now) => {
        claimed = liveEntry(entries, key, now)?.record === record;
        return claimed ? patchesFor(entries!, key, undefined, now) : [];
      });
      return claimed;
    },
  };
}
