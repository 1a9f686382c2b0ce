// A Low does not say whether it has been read. What it holds when a stage is given it may be the defaults, or the
// saved data with changes from start-up, so the first read keeps what it safely can of both.
import { isContainer, nameOf, put, type Container, type Path } from "../json/value.js";

const isRecord = (value: unknown): value is Container => isContainer(value) && !Array.isArray(value);
const field = (data: Container, key: string): unknown => (Object.hasOwn(data, key) ? data[key] : undefined);

/** The text by which values are compared. Another adapter's data need not be JSON. */
export function textOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

/**
 * Joins the data that is `held` now with what is `saved`. `given` is the text of what the first stage was given.
 * Before a write, nothing that is held may be dropped: it could be the change that the caller means to save.
 */
export function reconcile(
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
  const joined: Container = {};
  let same = true;
  for (const key of new Set([...Object.keys(saved), ...Object.keys(held)])) {
    const mine = field(held, key);
    const value = choose(
      ["data", key],
      isRecord(first) ? field(first, key) : undefined,
      mine,
      field(saved, key),
    );
    if (value !== undefined) put(joined, key, value);
    same &&= value === mine;
  }
  return same ? held : joined;
}
