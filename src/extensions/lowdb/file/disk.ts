// The steps on disk that make a write whole and lasting.
import type { Stats } from "node:fs";
import fs from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const RENAME_TRIES = 10;

/** Whether a system error has one of these codes. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

/** For `catch`: turns the errors with these codes into `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** Makes the names in a folder survive a power cut, where the system can: Windows and some shares cannot. */
export async function syncFolder(path: string): Promise<void> {
  const unsupported = ignoring("EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP", "EBADF");
  const folder = await fs.open(path, "r").catch(unsupported);
  try {
    await folder?.sync().catch(unsupported);
  } finally {
    await folder?.close();
  }
}

async function follow(path: string): Promise<string> {
  const real = await fs.realpath(path).catch(ignoring("ENOENT"));
  if (real) return real;
  // A link's missing folder is not made: it may be a volume that is not mounted.
  const folder = await fs.realpath(dirname(path));
  const target = await fs.readlink(path).catch(ignoring("ENOENT", "EINVAL"));
  return target === undefined ? join(folder, basename(path)) : follow(resolve(folder, target));
}

/** Whether Linux lists the path as a mount point. Comparing devices would miss some, and mistake overlayfs for one. */
async function isMountPoint(path: string): Promise<boolean> {
  const table = await fs.readFile("/proc/self/mountinfo", "utf8").catch(() => "");
  const escaped = path.replace(
    /[ \t\n\\]/g,
    (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return table.split("\n").some((line) => line.split(" ")[4] === escaped);
}

/** Makes the file's folder, and gives the path behind every link, even if there is no file there yet. */
export async function locate(path: string): Promise<string> {
  const first = await fs.mkdir(dirname(path), { recursive: true });
  if (first) {
    for (let made = dirname(path); made.length >= first.length; made = dirname(made)) {
      await syncFolder(dirname(made));
    }
  }
  const real = await follow(path);
  const stats = await fs.stat(real).catch(ignoring("ENOENT"));
  if (stats && !stats.isFile()) throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a file");
  if (stats && (await isMountPoint(real))) {
    throw new Error(
      "it is mounted alone, so no write could replace it. " +
        "Mount the folder that holds it instead, as in -v ./data:/app/data",
    );
  }
  return real;
}

const temporaryOf = (path: string): string => join(dirname(path), `.${basename(path)}.writing`);

/** Removes what a write that was cut short left. Only the holder of the lock may. */
export function removeTemporary(path: string): Promise<void> {
  return fs.rm(temporaryOf(path), { force: true });
}

async function rename(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      // On Windows a virus scanner or an indexer holds a new file open for a moment.
      const passing = process.platform === "win32" && hasCode(error, "EPERM", "EACCES", "EBUSY");
      if (!passing || attempt === RENAME_TRIES) throw error;
      await sleep(attempt * 20);
    }
  }
}

/** Puts `bytes` in place of the file in one step, with the mode and the owner of `old`, or leaves it as it was. */
export async function replaceFile(path: string, bytes: Uint8Array, old: Stats | undefined): Promise<Stats> {
  const temporary = temporaryOf(path);
  try {
    // Nobody else can open it before it has the old file's mode.
    const file = await fs.open(temporary, "wx", old ? 0o600 : 0o666);
    let stats: Stats;
    try {
      if (old) {
        // Only root can give a file away, but its owner can choose the group. Some file systems have neither.
        const refused = ignoring("EPERM", "EINVAL", "ENOTSUP", "ENOSYS");
        await file.chown(old.uid, old.gid).catch(() => file.chown(-1, old.gid).catch(refused));
        await file.chmod(old.mode & 0o7777).catch(refused);
      }
      await file.writeFile(bytes);
      await file.sync();
      stats = await file.stat();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
    return stats;
  } catch (error) {
    await removeTemporary(path).catch(() => undefined);
    throw error;
  }
}
