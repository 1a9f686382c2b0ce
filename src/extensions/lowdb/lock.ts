// The lock is a folder beside the file, holding a socket on which its owner listens. The system closes that socket
// when the owner dies, so no clock and no process id is trusted, and it works between containers that share a volume.
//
// A folder is made ready under another name and renamed into place, which succeeds only while the place is free or
// empty. Each socket has a name of its own, so clearing away a dead one can never remove a live one.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { hasCode, ignoring } from "./disk.js";

/** Gives the lock up. */
export type Unlock = () => Promise<void>;

/** The longest socket path that every system takes. A longer one is cut short without an error. */
const MAX_ADDRESS = 103;
const SOCKET_NAME = /^(\d+)-[\da-f]{12}$/;
/** What `listen` says on a file system without sockets, such as FAT or a folder shared with a virtual machine. */
const NO_SOCKETS = ["ENOTSUP", "EOPNOTSUPP", "EPERM", "EACCES", "EINVAL", "ENOSYS", "EIO"];

const unique = (): string => randomBytes(6).toString("hex");
const nameFor = (path: string): string =>
  `pipecmd-${createHash("sha256").update(path).digest("hex").slice(0, 24)}`;

function inUse(pid?: string): Error {
  const message =
    `it is already open in ${pid ? `process ${pid}` : "a running process"}. ` +
    "Stop that process, or close() its database, first";
  return Object.assign(new Error(message), { code: "ELOCKED" });
}

/** Calls `use` with a path to the socket that is short enough. */
async function withAddress<Value>(path: string, use: (address: string) => Promise<Value>): Promise<Value> {
  if (Buffer.byteLength(path) <= MAX_ADDRESS) return use(path);
  const linkIn = (folder: string): string => join(folder, `pipecmd-${unique()}`);
  const fits = Buffer.byteLength(join(linkIn(tmpdir()), basename(path))) <= MAX_ADDRESS;
  const link = linkIn(fits ? tmpdir() : "/tmp");
  await fs.symlink(dirname(path), link);
  try {
    return await use(join(link, basename(path)));
  } finally {
    await fs.rm(link, { force: true });
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref();
  // Without `exclusive`, the workers of a cluster would share one socket that their primary owns.
  await once(
    server.listen({ path, exclusive: true, writableAll: process.platform !== "win32" }),
    "listening",
  );
  // A failure to accept a caller does not loosen the lock.
  return server.on("error", () => undefined);
}

const stop = (server: Server): Promise<void> => new Promise((resolve) => server.close(() => resolve()));

/** The system answers for the owner, so one that is busy or suspended counts as alive. So does any doubt. */
function isAlive(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => (socket.destroy(), resolve(true)));
    socket.on("error", (error) => resolve(!hasCode(error, "ECONNREFUSED", "ENOENT", "ENOTSOCK")));
  });
}

async function clearDead(folder: string): Promise<void> {
  for (const name of (await fs.readdir(folder).catch(ignoring("ENOENT"))) ?? []) {
    const pid = SOCKET_NAME.exec(name)?.[1];
    if (!pid)
      throw new Error(`its lock ${folder} holds "${name}", which does not belong there; move it away`);
    if (await withAddress(join(folder, name), isAlive)) throw inUse(pid);
    await fs.unlink(join(folder, name)).catch(ignoring("ENOENT"));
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

async function lockFolder(folder: string): Promise<Unlock> {
  const name = `${process.pid}-${unique()}`;
  const ready = `${folder}-${name}`;
  let server: Server | undefined;
  await fs.mkdir(ready);
  try {
    server = await withAddress(join(ready, name), listen);
    await moveIn(ready, folder);
  } catch (error) {
    if (server) await stop(server);
    await fs.rm(ready, { recursive: true, force: true });
    throw error;
  }
  return async () => {
    await stop(server);
    await fs.rm(join(folder, name), { force: true });
    // The next owner may have moved in already.
    await fs.rmdir(folder).catch(ignoring("ENOENT", "ENOTEMPTY", "EEXIST"));
  };
}

/** Windows gives a pipe's name to one process at a time, and frees it when that process dies. */
async function lockPipe(path: string): Promise<Unlock> {
  const server = await listen(`\\\\.\\pipe\\${nameFor(path.toLowerCase())}`).catch((error: unknown) => {
    throw hasCode(error, "EADDRINUSE", "EACCES") ? inUse() : error;
  });
  return () => stop(server);
}

/** Locks the file at a real path against every other opener on this machine, or throws with the code ELOCKED. */
export async function lock(path: string): Promise<Unlock> {
  if (process.platform === "win32") return lockPipe(path);
  try {
    return await lockFolder(`${path}.lock`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall !== "listen" || !hasCode(error, ...NO_SOCKETS)) throw error;
    return lockFolder(join(tmpdir(), `${nameFor(path)}.lock`));
  }
}
