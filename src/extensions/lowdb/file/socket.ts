// A sign of life that needs nothing but Node: a socket on which the owner listens, until it dies.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { hasCode } from "./disk.js";

/** Gives a lock up. */
export type Unlock = () => Promise<void>;

/** The longest socket path that every system takes. A longer one is cut short without an error. */
const MAX_ADDRESS = 103;

export const unique = (): string => randomBytes(6).toString("hex");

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

/** Listens on a socket or a named pipe. */
export async function listen(path: string): Promise<Unlock> {
  const server: Server = createServer((socket) => socket.destroy()).unref();
  // Without `exclusive`, the workers of a cluster would share one socket that their primary owns.
  await once(server.listen({ path, exclusive: true }), "listening");
  // A failure to accept a caller does not loosen the lock.
  server.on("error", () => undefined);
  return () => new Promise((resolve) => server.close(() => resolve()));
}

/** Makes a socket at `path`, which answers for as long as this process lives. */
export async function holdSocket(path: string): Promise<Unlock> {
  const stop = await withAddress(path, listen);
  // So that other users can ask it too. A folder shared from macOS refuses this, and does not need it.
  await fs.chmod(path, 0o777).catch(() => undefined);
  return stop;
}

/** The system answers for the owner, so one that is busy or suspended counts as alive. So does any doubt. */
export function isSocketHeld(path: string): Promise<boolean> {
  return withAddress(
    path,
    (address) =>
      new Promise((resolve) => {
        const socket = connect(address, () => (socket.destroy(), resolve(true)));
        socket.on("error", (error) => resolve(!hasCode(error, "ECONNREFUSED", "ENOENT", "ENOTSOCK")));
      }),
  );
}
