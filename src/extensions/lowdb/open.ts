import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Low } from "lowdb";
import { prepareRealPath, removeTemporary } from "./file/disk.js";
import { fileError, JsonFile } from "./file/json-file.js";
import { checkJson, copyJson, isContainer } from "./json/value.js";
import { lock } from "./file/lock.js";
import { databaseOf } from "./transactions/database.js";

/** A `Low` that holds the lock on its file. */
export interface JsonDatabase<Data> extends Low<Data> {
  /**
   * Waits for the transactions and writes under way, then frees the file. Under `LowDBTransaction` or
   * `LowDBAutoSave` it first saves changes that were made directly.
   */
  close(): Promise<void>;
}

async function openFile<Data>(path: string, defaults: Data): Promise<JsonFile<Data>> {
  try {
    const real = await prepareRealPath(path);
    const unlock = await lock(real);
    await removeTemporary(real).catch(async (error: unknown) => {
      await unlock();
      throw error;
    });
    return new JsonFile(real, defaults, unlock);
  } catch (error) {
    throw fileError("open", path, error);
  }
}

/**
 * Opens a plain JSON file for this process alone, and reads it. A missing or empty file gives the defaults, and
 * top-level defaults that the file lacks are added. If the file is damaged, it rejects and leaves the file alone.
 *
 * @example const db = await openJsonDatabase<Data>("db.json", { users: {} });
 */
export async function openJsonDatabase<Data extends object>(
  path: string | URL,
  defaults: Data,
): Promise<JsonDatabase<Data>> {
  const name = typeof path === "object" && path?.protocol === "file:" ? fileURLToPath(path) : path;
  if (typeof name !== "string" || !name) {
    throw new TypeError('openJsonDatabase(): give it a path or a file: URL, such as "db.json".');
  }
  if (!isContainer(defaults)) {
    throw new TypeError("openJsonDatabase(): the defaults must be a plain object or an array, such as {}.");
  }
  checkJson(defaults, ["defaults"]);

  const file = await openFile<Data>(resolve(name), copyJson(defaults));
  const db = new Low<Data>(file, defaults);
  const database = databaseOf(db, "openJsonDatabase()", true);
  file.isChecked = () => database.writer.pending?.explicit === false;
  try {
    await database.load();
  } catch (error) {
    await file.close();
    throw error;
  }
  let closed = false;
  return Object.assign(db, {
    async close(): Promise<void> {
      if (database.current?.running?.state === "open") {
        throw new Error("close() would wait for the LowDBTransaction that called it. Call it after the run.");
      }
      await database.runExclusive(async () => {
        try {
          if (!closed && database.direct.unreported) await database.saveDirect(database.direct.lastLoss);
        } finally {
          closed = true;
          await file.close();
        }
      });
    },
  });
}
