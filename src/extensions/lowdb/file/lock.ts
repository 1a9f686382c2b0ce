// The lock is a folder beside the file, holding its owner's sign of life: a locked file, or else a socket. The system
// ends either when the owner dies, so no clock and no process id is trusted, and it works between containers that
// share a volume.
//
// A folder is made ready under another name and renamed into place, which succeeds only while the place is free or
// empty. Each sign has a name of its own, so clearing away a dead one can never remove a live one.
import { createHash } from "node:crypto";
import { constants } from "node:fs";
import fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { hasCode, ignoring } from "./disk.js";
import { holdFile, isFileHeld } from "./flock.js";
import { holdSocket, isSocketHeld, listen, unique, type Unlock } from "./socket.js";

const SIGN_NAME = /^(\d+)-[\da-f]{12}(\.flock)?$/;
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
  // Named after the dead sign, which stays in it: whoever comes second cannot move a live lock to the same place.
  await fs.rename(folder, `${folder}-dead-${name}`).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTEMPTY", "EEXIST")) return;
    throw new Error(`another user's process has ended and left its lock ${folder}; remove that as root`, {
      cause: error,
    });
  });
}

async function clearDead(folder: string): Promise<void> {
  for (const name of (await fs.readdir(folder).catch(ignoring("ENOENT"))) ?? []) {
    const [, pid, isFile] = SIGN_NAME.exec(name) ?? [];
    if (!pid)
      throw new Error(`its lock ${folder} holds "${name}", which does not belong there; move it away`);
    if (await (isFile ? isFileHeld : isSocketHeld)(join(folder, name))) throw inUse(pid);
    await fs.unlink(join(folder, name)).catch(async (error: unknown) => {
      if (hasCode(error, "EACCES", "EPERM")) await moveAside(folder, name);
      else if (!hasCode(error, "ENOENT")) throw error;
    });
  }
}

async function moveIn(ready: string, folder: string): Promise<void> {
  for (;;) {
    try {
      return await fs.rename(ready, folder);
    } catch (error) {
      if (hasCode(error, "ENOTDIR")) {
        throw new Error(`${folder} is in the way of its lock; move it away`, { cause: error });
      }
      if (!hasCode(error, "ENOTEMPTY", "EEXIST")) throw error;
    }
    await clearDead(folder);
  }
}

/** Lets all who can write the data at `path` clear the lock away, also when root has made it. */
async function share(lockFolder: string, path: string): Promise<void> {
  const folder = await fs.stat(dirname(path));
  const owner = (folder.uid === 0 && (await fs.stat(path).catch(ignoring("ENOENT")))) || folder;
  const group = folder.mode & 0o020 ? folder.gid : owner.gid;
  // In a folder such as /tmp, others may write but not remove what is not theirs.
  const mode = 0o700 | (folder.mode & (folder.mode & 0o1000 ? 0o055 : 0o077));
  // By a handle, so that root cannot be led to give something else away through a link.
  const handle = await fs.open(lockFolder, constants.O_DIRECTORY | constants.O_NOFOLLOW);
  // Each is refused to some users and on some file systems, where the lock works all the same.
  await handle.chmod(mode).catch(() => undefined);
  await handle
    .chown(owner.uid, group)
    .catch(() => handle.chown(-1, group))
    .catch(() => undefined);
  await handle.close();
}

/** The socket comes first even where a file takes over, so that all openers agree on whether a place will do. */
async function holdSign(folder: string, name: string): Promise<{ name: string; release: Unlock }> {
  const stop = await holdSocket(join(folder, name));
  const release = await holdFile(join(folder, `${name}.flock`));
  if (!release) return { name, release: stop };
  await stop();
  await fs.unlink(join(folder, name)).catch(ignoring("ENOENT"));
  return { name: `${name}.flock`, release };
}

async function lockFolder(folder: string, path: string): Promise<Unlock> {
  const id = `${process.pid}-${unique()}`;
  const ready = `${folder}-${id}`;
  let sign: Awaited<ReturnType<typeof holdSign>> | undefined;
  await fs.mkdir(ready);
  try {
    sign = await holdSign(ready, id);
    await share(ready, path);
    await moveIn(ready, folder);
  } catch (error) {
    await sign?.release();
    await fs.rm(ready, { recursive: true, force: true });
    throw error;
  }
  return async () => {
    await sign.release();
    await fs.unlink(join(folder, sign.name)).catch(ignoring("ENOENT"));
    // The next owner may have moved in already.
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
