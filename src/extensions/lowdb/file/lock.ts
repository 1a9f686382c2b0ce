// The lock is a folder beside the file. It holds a marker, which is a locked file or else a socket. The system releases
// either when its owner dies. So the lock trusts no clock and no process id, and works between containers that share
// a volume.
//
// The folder is prepared under another name and renamed into place. That succeeds only if no folder, or an empty one,
// is there. Each marker has a unique name, so removing a dead marker can never remove a live one.
import { createHash } from "node:crypto";
import { constants } from "node:fs";
import fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { hasCode, ignoring } from "./disk.js";
import { holdFile, isFileHeld } from "./flock.js";
import { holdSocket, isSocketHeld, listen, randomId, type Unlock } from "./socket.js";

const MARKER_NAME = /^(\d+)-[\da-f]{12}(\.flock)?$/;
/** What `listen` says on a file system without sockets, such as FAT or a folder shared with a virtual machine. */
const NO_SOCKETS = ["ENOTSUP", "EOPNOTSUPP", "EPERM", "EACCES", "EINVAL", "ENOSYS", "EIO"];

const nameFor = (path: string): string =>
  `pipecmd-${createHash("sha256").update(path).digest("hex").slice(0, 24)}`;

function inUse(pid?: string): Error {
  const message =
    `it is already open in ${pid ? `process ${pid}` : "a running process"}. ` +
    "Stop that process, or close() its database, first";
  return Object.assign(new Error(message), { code: "ELOCKED" });
}

/** Another user's folder cannot be emptied, but it can be renamed. */
async function moveAside(folder: string, name: string): Promise<void> {
  // The dead marker names the new folder and stays in it. So a second process cannot move a live lock there too.
  await fs.rename(folder, `${folder}-dead-${name}`).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTEMPTY", "EEXIST")) return;
    throw new Error(`another user's process has ended and left its lock ${folder}; remove that as root`, {
      cause: error,
    });
  });
}

async function removeDeadMarkers(folder: string): Promise<void> {
  for (const name of (await fs.readdir(folder).catch(ignoring("ENOENT"))) ?? []) {
    const [, pid, isFile] = MARKER_NAME.exec(name) ?? [];
    if (!pid)
      throw new Error(`its lock ${folder} holds "${name}", which does not belong there; move it away`);
    if (await (isFile ? isFileHeld : isSocketHeld)(join(folder, name))) throw inUse(pid);
    await fs.unlink(join(folder, name)).catch(async (error: unknown) => {
      if (hasCode(error, "EACCES", "EPERM")) await moveAside(folder, name);
      else if (!hasCode(error, "ENOENT")) throw error;
    });
  }
}

async function renameIntoPlace(ready: string, folder: string): Promise<void> {
  for (;;) {
    try {
      return await fs.rename(ready, folder);
    } catch (error) {
      if (hasCode(error, "ENOTDIR")) {
        throw new Error(`${folder} is in the way of its lock; move it away`, { cause: error });
      }
      if (!hasCode(error, "ENOTEMPTY", "EEXIST")) throw error;
    }
    await removeDeadMarkers(folder);
  }
}

/** Lets everyone who can write the data at `path` remove a dead lock, even one that root has made. */
async function setPermissions(lockFolder: string, path: string): Promise<void> {
  const folder = await fs.stat(dirname(path));
  const owner = (folder.uid === 0 && (await fs.stat(path).catch(ignoring("ENOENT")))) || folder;
  const group = folder.mode & 0o020 ? folder.gid : owner.gid;
  // In a folder such as /tmp, others may write but not remove what is not theirs.
  const mode = 0o700 | (folder.mode & (folder.mode & 0o1000 ? 0o055 : 0o077));
  // With a handle, a symbolic link cannot trick root into changing the owner of something else.
  const handle = await fs.open(lockFolder, constants.O_DIRECTORY | constants.O_NOFOLLOW);
  // Some users and file systems are refused these calls. The lock works all the same.
  await handle.chmod(mode).catch(() => undefined);
  await handle
    .chown(owner.uid, group)
    .catch(() => handle.chown(-1, group))
    .catch(() => undefined);
  await handle.close();
}

/**
 * Every process tries a socket first, even if it then uses a file.
 * That way all choose the same folder for the lock.
 */
async function holdMarker(folder: string, name: string): Promise<{ name: string; release: Unlock }> {
  const stop = await holdSocket(join(folder, name));
  const release = await holdFile(join(folder, `${name}.flock`));
  if (!release) return { name, release: stop };
  await stop();
  await fs.unlink(join(folder, name)).catch(ignoring("ENOENT"));
  return { name: `${name}.flock`, release };
}

async function lockFolder(folder: string, path: string): Promise<Unlock> {
  const id = `${process.pid}-${randomId()}`;
  const ready = `${folder}-${id}`;
  let marker: Awaited<ReturnType<typeof holdMarker>> | undefined;
  await fs.mkdir(ready);
  try {
    marker = await holdMarker(ready, id);
    await setPermissions(ready, path);
    await renameIntoPlace(ready, folder);
  } catch (error) {
    await marker?.release();
    await fs.rm(ready, { recursive: true, force: true });
    throw error;
  }
  return async () => {
    await marker.release();
    await fs.unlink(join(folder, marker.name)).catch(ignoring("ENOENT"));
    // The folder may already be the next owner's.
    await fs.rmdir(folder).catch(ignoring("ENOENT", "ENOTEMPTY", "EEXIST"));
  };
}

/** Windows gives a pipe's name to one process at a time, and frees it when that process dies. */
function lockPipe(path: string): Promise<Unlock> {
  return listen(`\\\\.\\pipe\\${nameFor(path.toLowerCase())}`).catch((error: unknown) => {
    throw hasCode(error, "EADDRINUSE", "EACCES") ? inUse() : error;
  });
}

/** Locks the file at a real path against every other opener on this machine, or throws with the code ELOCKED. */
export async function lock(path: string): Promise<Unlock> {
  if (process.platform === "win32") return lockPipe(path);
  try {
    return await lockFolder(`${path}.lock`, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall !== "listen" || !hasCode(error, ...NO_SOCKETS)) throw error;
    return lockFolder(join(tmpdir(), `${nameFor(path)}.lock`), path);
  }
}
