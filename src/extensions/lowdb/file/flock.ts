// A lock marker that is an ordinary file, so that the data's folder can still be copied. The owner holds the system's
// flock on it, for which Node has no call. On macOS, a flag of open() takes the flock. On Linux, the `flock` program
// takes it on an inherited descriptor, and it lasts until this process closes that descriptor or dies.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, fchmod, openSync } from "node:fs";
import fs from "node:fs/promises";
import { promisify } from "node:util";
import { hasCode } from "./disk.js";
import type { Unlock } from "./socket.js";

/** O_SHLOCK and O_EXLOCK of macOS. */
const OPEN_FLAGS = { shared: 0x10, exclusive: 0x20 };

/** Gives a descriptor with the lock, or "held" if another has it. Throws where files cannot be locked. */
async function openLocked(path: string, kind: keyof typeof OPEN_FLAGS): Promise<number | "held"> {
  const access =
    kind === "shared" ? constants.O_RDONLY : constants.O_RDWR | constants.O_CREAT | constants.O_EXCL;
  if (process.platform === "darwin") {
    try {
      return openSync(path, access | constants.O_NONBLOCK | OPEN_FLAGS[kind]);
    } catch (error) {
      if (hasCode(error, "EAGAIN")) return "held";
      throw error;
    }
  }
  // A FileHandle would be closed when it is garbage collected, so this is a plain descriptor.
  const descriptor = openSync(path, access);
  let status: unknown;
  try {
    const child = spawn("flock", [kind === "shared" ? "-s" : "-x", "-n", "3"], {
      stdio: ["ignore", "ignore", "ignore", descriptor],
    });
    [status] = await once(child, "exit");
  } finally {
    if (status !== 0) closeSync(descriptor);
  }
  if (status === 0) return descriptor;
  if (status === 1) return "held";
  throw new Error(`flock ended with ${String(status)}`);
}

/** Makes a file at `path` and locks it, or gives nothing where the system cannot. */
export async function holdFile(path: string): Promise<Unlock | undefined> {
  const descriptor = await openLocked(path, "exclusive").catch(() => undefined);
  if (typeof descriptor !== "number") return void (await fs.rm(path, { force: true }));
  // Other users must be able to open the file to test the lock, whatever the umask is.
  await promisify(fchmod)(descriptor, 0o644).catch(() => undefined);
  return async () => closeSync(descriptor);
}

/** Whether the file's owner is alive. The test takes a shared lock, so that two tests do not block each other. */
export async function isFileHeld(path: string): Promise<boolean> {
  try {
    const descriptor = await openLocked(path, "shared");
    if (descriptor === "held") return true;
    closeSync(descriptor);
    return false;
  } catch (error) {
    if (hasCode(error, "ENOENT") && (error as NodeJS.ErrnoException).syscall === "open") return false;
    const message =
      `its lock ${path} cannot be checked (${(error as Error).message}). ` +
      "Install flock, or remove that file if no process has the database open";
    throw Object.assign(new Error(message, { cause: error }), { code: "ELOCKED" });
  }
}
