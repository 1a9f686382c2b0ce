// A lock marker that needs nothing but Node. It is a socket on which the owner listens until it dies.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { hasCode } from "./disk.js";

/** Releases a lock. */
export type Unlock = () => Promise<void>;

/** The longest socket path that every system takes. A longer one is cut short without an error. */
const MAX_ADDRESS = 103;

export const randomId = (): string => randomBytes(6).toString("hex");

/** Calls `use` with a path to the socket that is short enough. */
async function withAddress<Value>(path: string, use: (address: string) => Promise<Value>): Promise<Value> {
  if (Buffer.byteLength(path) <= MAX_ADDRESS) return use(path);
  const linkIn = (folder: string): string => join(folder, `pipecmd-${randomId()}`);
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
  // The lock still holds if a connection cannot be accepted.
  server.on("error", () => undefined);
  return () => new Promise((resolve) => server.close(() => resolve()));
}

/** Makes a socket at `path`, which answers for as long as this process lives. */
export async function holdSocket(path: string): Promise<Unlock> {
  const stop = await withAddress(path, listen);
  // Other users must be able to connect. A folder shared from macOS refuses the chmod, and does not need it.
  await fs.chmod(path, 0o777).catch(() => undefined);
  return stop;
}

/** Whether the socket's owner is alive, even if it is busy or suspended. An unexpected error counts as alive. */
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
