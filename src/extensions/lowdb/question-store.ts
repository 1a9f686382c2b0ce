import type { Low } from "lowdb";
import type { QuestionStore } from "../../index.js";
import { assertOptions, isRecord } from "../../shared/options.js";
import { guard, storeBehind } from "./transactions/access.js";
import type { Patch } from "./json/undo-log.js";
import type { Container } from "./json/value.js";
import { QUESTIONS } from "./persistence/sections.js";
import { storeOf } from "./transactions/database.js";

/** The UTF-16 units of all keys and records together. Each write of the database has them all. */
const MAX_LENGTH = 8_000_000;

/** `endsAt` is by the wall clock, the only one that lasts through a restart. */
type Entry = { endsAt: number; record: string };

/** What is known of the live entries, so that they are walked once for a write, not for each message. */
interface Census {
  count: number;
  length: number;
  lastEnd: number;
  /** The keys that the next change removes. */
  ended: string[];
}

const censuses = new WeakMap<Container, Census>();

/** A damaged entry answers nothing, as an ended one does. */
function liveEntry(entries: Container | undefined, key: string, now: number): Entry | undefined {
  const entry = entries && Object.hasOwn(entries, key) ? entries[key] : undefined;
  const isEntry = isRecord(entry) && typeof entry.record === "string" && typeof entry.endsAt === "number";
  return isEntry && (entry as Entry).endsAt > now ? (entry as Entry) : undefined;
}

function count(census: Census, key: string, { record, endsAt }: Entry, change: 1 | -1): void {
  census.count += change;
  census.length += change * (key.length + record.length);
  census.lastEnd = Math.max(census.lastEnd, endsAt);
}

function censusOf(entries: Container, now: number): Census {
  const known = censuses.get(entries);
  if (known) return known;
  const census: Census = { count: 0, length: 0, lastEnd: 0, ended: [] };
  for (const key of Object.keys(entries)) {
    const entry = liveEntry(entries, key, now);
    if (entry) count(census, key, entry, 1);
    else census.ended.push(key);
  }
  censuses.set(entries, census);
  return census;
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
  const store = storeBehind(db) ?? storeOf(db, QUESTIONS.owner);
  assertOptions(options, QUESTIONS.owner, { maxKeys: "count" });
  const { maxKeys = 10_000 } = options;
  guard(store);
  const { sections, holder } = store;
  const read = (): Container | undefined => sections.entries(QUESTIONS, holder.data);

  /** The changes that put `entry` under a key, or remove the key, and that keep the rest within the limits. */
  function patchesFor(entries: Container, key: string, entry: Entry | undefined, now: number): Patch[] {
    // The first change of a write counts afresh.
    if (!store.writer.pending) censuses.delete(entries);
    const census = censusOf(entries, now);
    const removed = new Set(census.ended.splice(0));
    const remove = (each: string): void => {
      if (!removed.has(each) && Object.hasOwn(entries, each)) count(census, each, entries[each] as Entry, -1);
      removed.add(each);
    };
    remove(key);
    if (entry) count(census, key, entry, 1);
    if (!census.count) return [sections.replace(QUESTIONS, undefined)];
    if (census.count > maxKeys || census.length > MAX_LENGTH) {
      // A twentieth at a time, so that a full store is not walked for each question.
      for (const oldest of Object.keys(entries)) {
        if (census.count <= Math.ceil(maxKeys * 0.95) && census.length <= MAX_LENGTH * 0.95) break;
        remove(oldest);
      }
    }
    const removals = [...removed].map((each): Patch => ({ target: entries, key: each, value: undefined }));
    return entry ? [...removals, { target: entries, key, value: entry }] : removals;
  }

  async function change(patches: (entries: Container | undefined, now: number) => Patch[]): Promise<void> {
    let entries: Container | undefined;
    // A failed write takes its changes back, so the census is dropped either way.
    await store
      .patch(() => patches((entries = read()), Date.now()))
      .finally(() => entries && censuses.delete(entries));
  }

  return {
    get size() {
      // Until the database is read, any message may be an answer.
      if (!store.loaded) return Infinity;
      try {
        const entries = read();
        const census = entries && censusOf(entries, Date.now());
        return census && census.lastEnd > Date.now() ? census.count : 0;
      } catch {
        // Nothing in it can be answered. The next question that is asked reports why.
        return 0;
      }
    },
    async get(key) {
      if (!store.loaded) await store.loadFirst();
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
