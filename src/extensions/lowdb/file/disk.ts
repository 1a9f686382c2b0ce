// File system steps that make a write atomic and durable.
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

/** Makes a folder's entries survive a power cut. On Windows and some network shares it can do nothing. */
export async function syncFolder(path: string): Promise<void> {
  const unsupported = ignoring("EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP", "EBADF");
  const folder = await fs.open(path, "r").catch(unsupported);
  try {
    await folder?.sync().catch(unsupported);
  } finally {
    await folder?.close();
  }
}

async function followLinks(path: string): Promise<string> {
  const real = await fs.realpath(path).catch(ignoring("ENOENT"));
  if (real) return real;
  // If a link points into a missing folder, that folder is not created. It may be a volume that is not mounted.
  const folder = await fs.realpath(dirname(path));
  const target = await fs.readlink(path).catch(ignoring("ENOENT", "EINVAL"));
  return target === undefined ? join(folder, basename(path)) : followLinks(resolve(folder, target));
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
export async function prepareRealPath(path: string): Promise<string> {
  const first = await fs.mkdir(dirname(path), { recursive: true });
  if (first) {
    for (let made = dirname(path); made.length >= first.length; made = dirname(made)) {
      await syncFolder(dirname(made));
    }
  }
  const real = await followLinks(path);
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

/** Removes the temporary file of an interrupted write. Only the holder of the lock may call it. */
export function removeTemporary(path: string): Promise<void> {
  return fs.rm(temporaryOf(path), { force: true });
}

async function rename(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      // On Windows a virus scanner or an indexer holds a new file open for a moment.
      const transient = process.platform === "win32" && hasCode(error, "EPERM", "EACCES", "EBUSY");
      if (!transient || attempt === RENAME_TRIES) throw error;
      await sleep(attempt * 20);
    }
  }
}

/** Replaces the file atomically, with the mode and the owner of `old`. A failure leaves the file as it was. */
export async function replaceFile(path: string, bytes: Uint8Array, old: Stats | undefined): Promise<Stats> {
  const temporary = temporaryOf(path);
  try {
    // The new file is private until it has the old file's mode.
    const file = await fs.open(temporary, "wx", old ? 0o600 : 0o666);
    let stats: Stats;
    try {
      if (old) {
        // Only root can change the owner, but an owner can change the group. Some file systems allow neither.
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
