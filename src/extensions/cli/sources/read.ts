import type { Readable } from "node:stream";
import { decodeText } from "../../../index.js";
import { InputError } from "../messages.js";

interface Limits {
  maxBytes: number;
  /** How long to wait for the first byte; without it, for ever. */
  waitMs?: number | undefined;
  signal: AbortSignal;
}

function collect(stream: Readable, source: string, limits: Limits): Promise<Buffer | undefined> {
  const { maxBytes, waitMs, signal } = limits;
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const timer = waitMs === undefined ? undefined : setTimeout(() => end(() => resolve(undefined)), waitMs);

    function end(settle: () => void): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
      // Pausing lets the process exit while the other end of a pipe is still open.
      stream.off("data", onData).off("end", onEnd).pause();
      settle();
    }
    function onData(chunk: Buffer | string): void {
      clearTimeout(timer);
      const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
      chunks.push(bytes);
      size += bytes.length;
      if (size > maxBytes) end(() => reject(new InputError("cliTooLarge", { source, maxBytes })));
    }
    const onEnd = (): void => end(() => resolve(Buffer.concat(chunks)));
    const onAbort = (): void => end(() => reject(signal.reason));

    stream.once("error", (error) => end(() => reject(error)));
    if (signal.aborted) return onAbort();
    if (stream.readableEnded) return onEnd();
    signal.addEventListener("abort", onAbort);
    stream.on("data", onData).on("end", onEnd).resume();
  });
}

/** The whole text of a stream, or `undefined` if it stayed silent. A failure names `source` and keeps its cause. */
export async function readText(
  stream: Readable,
  source: string,
  limits: Limits,
): Promise<string | undefined> {
  try {
    const bytes = await collect(stream, source, limits);
    return bytes && decodeText(bytes);
  } catch (cause) {
    if (cause instanceof InputError || limits.signal.aborted) throw cause;
    throw Object.assign(new InputError("cliUnreadable", { source, reason: (cause as Error).message }), {
      cause,
    });
  }
}
