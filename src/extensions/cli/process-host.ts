// The real process as a host: its streams, signals and files.
import { createReadStream } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { Channel, Host } from "./host.js";

/** How long a run has to wind up before a second Ctrl-C, or more output to a closed pipe, ends the process. */
const GRACE_MS = 500;

interface Outlet extends Channel {
  /** Resolves when all is written, and stops listening. */
  close(): Promise<void>;
}

function openOutlet(stream: NodeJS.WriteStream, onBroken: (error: NodeJS.ErrnoException) => void): Outlet {
  const write = stream.write.bind(stream);
  let broken: NodeJS.ErrnoException | undefined;
  const onError = (error: Error): void => onBroken((broken ??= error));
  stream.on("error", onError);
  // Node queues output for a slow pipe without limit. Blocking makes the writer wait for the reader instead.
  (stream as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
  return {
    isTTY: Boolean(stream.isTTY),
    columns: () => stream.columns || undefined,
    write(text) {
      if (!broken) write(text);
      // The error event would never reach a command that writes in a tight loop.
      const error = broken ?? stream.errored;
      if (error) onError(error);
    },
    async close() {
      if (!broken && stream.writableLength) await new Promise((resolve) => write("", resolve));
      // A stream reports a failed write a moment after that write's callback.
      await new Promise(setImmediate);
      stream.off("error", onError);
    },
  };
}

function configFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  if (XDG_CONFIG_HOME && isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  return process.platform === "win32" && APPDATA ? APPDATA : join(homedir(), ".config");
}

/** Lends the process to one run, and resolves to its exit code once all output is written. */
export async function withProcess(
  run: (host: Host) => Promise<number>,
  describeWriteError: (error: Error) => string,
): Promise<number> {
  const controller = new AbortController();
  const ownWrite = process.stdout.write;
  let reserved = false;
  let interruptedAt: number | undefined;
  let broken: { at: number; exitCode: number } | undefined;
  let exitTimer: NodeJS.Timeout | undefined;

  const stderr = openOutlet(process.stderr, () => undefined);
  const stdout = openOutlet(process.stdout, (error) => {
    if (broken && performance.now() - broken.at > GRACE_MS) process.exit(broken.exitCode);
    if (broken) return;
    // A reader that has seen enough, such as `head`, is no fault.
    const closed = error.code === "EPIPE" || error.code === "ECONNRESET";
    broken = { at: performance.now(), exitCode: closed ? 0 : 1 };
    if (!closed) stderr.write(`${describeWriteError(error)}\n`);
    controller.abort();
  });

  function interrupt(): void {
    if (interruptedAt === undefined) {
      interruptedAt = performance.now();
      return controller.abort();
    }
    // npm passes on a Ctrl-C that the terminal has delivered already, so one key press can arrive twice.
    exitTimer ??= setTimeout(
      () => {
        if (stderr.isTTY) stderr.write("\n");
        process.exit(130);
      },
      Math.max(0, interruptedAt + GRACE_MS - performance.now()),
    );
  }

  const host: Host = {
    env: process.env,
    stdout,
    stderr,
    signal: controller.signal,
    interrupted: () => interruptedAt !== undefined,
    stdin: () => process.stdin,
    configFolder,
    openFile: (path) => createReadStream(path),
    canAsk: () => stderr.isTTY && Boolean(process.stdin.isTTY) && !process.stdin.readableEnded,
    async ask(question, signal) {
      const { askOnTerminal } = await import("./clack.js");
      const given = await askOnTerminal(question, signal);
      if (given) return given.answer;
      if (!signal.aborted) interrupt();
      throw signal.reason;
    },
    reserveStdout() {
      reserved = true;
      process.stdout.write = process.stderr.write.bind(process.stderr);
    },
  };

  process.on("SIGINT", interrupt);
  let exitCode: number;
  try {
    exitCode = await run(host);
  } finally {
    if (reserved) process.stdout.write = ownWrite;
    process.off("SIGINT", interrupt);
    clearTimeout(exitTimer);
    await stdout.close();
    await stderr.close();
  }
  return exitCode || (broken?.exitCode ?? 0);
}
