// A Low does not say whether it has been read. When a stage is given one, its data may be the defaults, or the saved
// data with changes from start-up. So the first read keeps what it safely can of both the held and the saved data.
import { fieldOf, isContainer, nameOf, put, textOf, type Container, type Path } from "../json/value.js";

const isRecord = (value: unknown): value is Container => isContainer(value) && !Array.isArray(value);

/**
 * Merges the data that is `held` in memory with what is `saved`. `given` is its text when the first stage was made.
 * Set `writing` before a write. Nothing held is then dropped, since it could be the change that is to be saved.
 */
export function mergeFirstRead(
  given: string | undefined,
  held: unknown,
  saved: unknown,
  writing: boolean,
): unknown {
  function choose(path: Path, first: unknown, mine: unknown, theirs: unknown): unknown {
    if (theirs === undefined) return mine;
    const [was, now, stored] = [first, mine, theirs].map(textOf);
    if (stored !== undefined && (stored === now || stored === was)) return mine;
    if (now === was && !writing) return theirs;
    throw new Error(
      `${nameOf(path)} differs from what is saved, and the database may not have been read. ` +
        "Call await db.read() after making its stages, and before changing or writing the data.",
    );
  }

  if (held === saved) return held;
  const first: unknown = given && JSON.parse(given);
  if (!isRecord(held) || !isRecord(saved)) return choose(["data"], first, held, saved);
  const merged: Container = {};
  let same = true;
  for (const key of new Set([...Object.keys(saved), ...Object.keys(held)])) {
    const mine = fieldOf(held, key);
    const was = isRecord(first) ? fieldOf(first, key) : undefined;
    const value = choose(["data", key], was, mine, fieldOf(saved, key));
    if (value !== undefined) put(merged, key, value);
    same &&= value === mine;
  }
  return same ? held : merged;
}
