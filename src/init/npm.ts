import { spawn } from "node:child_process";
import { once } from "node:events";
import { CommandError } from "../index.js";

/** Runs npm with its complaints on stderr. `command` is never a user's text: on Windows npm needs a shell. */
export async function npm(command: string, cwd: string, signal: AbortSignal): Promise<void> {
  const child = spawn(`npm ${command}`, { cwd, signal, shell: true, stdio: ["ignore", "ignore", "inherit"] });
  const [status] = (await once(child, "close")) as [number | null];
  if (status !== 0) {
    throw new CommandError(`"npm ${command}" failed.`, {
      suggest: "Fix what it reports, and run this again.",
    });
  }
}
