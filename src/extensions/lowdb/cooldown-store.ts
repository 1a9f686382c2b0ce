import type { Low } from "lowdb";
import type { CooldownStore } from "../../index.js";
import { assertOptions, isRecord } from "../../shared/options.js";
import { bindingOf, guard } from "./transactions/access.js";
import type { Patch } from "./json/undo-log.js";
import { COOLDOWNS, damaged } from "./persistence/sections.js";
import { databaseOf, type Database } from "./transactions/database.js";

const OWNER = COOLDOWNS.owner;
/** Ended windows are removed at most this often, unless the store is full. */
const SWEEP_INTERVAL = 60_000;

/** `endsAt` is wall-clock time, since no other clock lasts through a restart. */
type Window = { endsAt: number; used: number };
/** A window's id includes its length, so that a command whose `per` was changed starts afresh. */
type Windows = Record<string, Window>;

const isWindow = (value: unknown): value is Window =>
  isRecord(value) && Number.isFinite(value.endsAt) && Number.isSafeInteger(value.used);

const windowsIn = (database: Database): Windows | undefined =>
  database.sections.entries(COOLDOWNS, database.root.data) as Windows | undefined;

function liveWindow(windows: Windows | undefined, id: string, now: number): Window | undefined {
  const window = windows?.[id];
  if (window !== undefined && !isWindow(window)) throw damaged(COOLDOWNS, id);
  return window && window.endsAt > now ? window : undefined;
}

/**
 * Counts cooldowns in the database, so that they survive a restart. A use is on disk before the command runs. The
 * store is no part of any transaction: it waits for no turn, and a rollback gives nothing back. It holds at most
 * `maxKeys` windows (50,000 by default); when it is full of live ones, a new key is refused until one ends.
 *
 * @example pipeline.pipe(Cooldown({ store: createLowDBCooldownStore(db) }))
 */
export function createLowDBCooldownStore<Data>(
  db: Low<Data>,
  options: { maxKeys?: number | undefined } = {},
): CooldownStore {
  const database = bindingOf(db)?.database ?? databaseOf(db, OWNER);
  assertOptions(options, OWNER, { maxKeys: "count" });
  const { maxKeys = 50_000 } = options;
  guard(database);
  let sweptAt = -Infinity;
  /** An upper bound on the number of windows. It saves counting them for each use. */
  let countBound = 0;

  /**
   * When a sweep is due, adds patches that remove the ended windows.
   * It returns the milliseconds until there is room.
   */
  function makeRoom(windows: Windows, now: number, patches: Patch[]): number {
    if (countBound++ < maxKeys && Math.abs(now - sweptAt) < SWEEP_INTERVAL) return 0;
    const ids = Object.keys(windows);
    sweptAt = now;
    let firstEnd = Infinity;
    for (const id of ids) {
      const window = windows[id];
      if (!isWindow(window)) continue;
      if (window.endsAt <= now) patches.push({ target: windows, key: id, value: undefined });
      else firstEnd = Math.min(firstEnd, window.endsAt);
    }
    countBound = ids.length - patches.length + 1;
    if (countBound <= maxKeys) return 0;
    if (firstEnd === Infinity) throw damaged(COOLDOWNS);
    return Math.ceil(firstEnd - now);
  }

  return {
    async take(key, { uses, per }): Promise<number> {
      let wait = 0;
      await database.patch(() => {
        const [id, now, windows] = [`${per}:${key}`, Date.now(), windowsIn(database)];
        const opened: Window = { endsAt: now + per, used: 1 };
        if (!windows) return [database.sections.replace(COOLDOWNS, { [id]: opened })];
        const window = liveWindow(windows, id, now);
        const patches: Patch[] = [];
        if (!window) {
          wait = makeRoom(windows, now, patches);
          return wait ? patches : [...patches, { target: windows, key: id, value: opened }];
        }
        // After the clock was set back, nobody waits longer than one window.
        const endsAt = Math.min(window.endsAt, opened.endsAt);
        if (endsAt < window.endsAt) patches.push({ target: window, key: "endsAt", value: endsAt });
        if (window.used >= uses) wait = Math.ceil(endsAt - now);
        else patches.push({ target: window, key: "used", value: window.used + 1 });
        return patches;
      });
      return wait;
    },
    refund(key, { per }, age): Promise<void> {
      // A window that ends later than this began after the use was taken. The 2 ms allow for rounding.
      const latestEnd = age ? Date.now() - age + per + 2 : Infinity;
      return database.patch(() => {
        const [id, windows] = [`${per}:${key}`, windowsIn(database)];
        const window = liveWindow(windows, id, Date.now());
        if (!window || window.endsAt > latestEnd) return [];
        return window.used > 1
          ? [{ target: window, key: "used", value: window.used - 1 }]
          : [{ target: windows!, key: id, value: undefined }];
      });
    },
  };
}
