import type { Pause, Run } from "../../core/contracts.js";
import type { Next, NoFields, Wrap } from "../../core/inference.js";
import { cancel } from "../../core/outcome.js";
import { onAbort } from "../../shared/abort.js";
import { assert, assertFunction, assertOptions } from "../../shared/options.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { namedWrap } from "../stage.js";

/** The limits of `Serialize`, past which a run cancels with `queueFull`. */
export interface SerializeOptions {
  /** Runs that may wait for one key; 100 by default. */
  maxQueue?: number | undefined;
  /** Runs that may wait in all; 10,000 by default. */
  maxTotal?: number | undefined;
}

/** The runs of one key. */
interface Queue {
  /** For each run that waits, the function that lets it in. */
  readonly waiting: Set<() => void>;
  /** Set while the run in progress waits for a person. */
  pause: Pause | undefined;
}

/** Resolves to true when the queue calls on this run, or to false if the run is aborted first. */
function waitIn({ waiting }: Queue, signal: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const leave = (isCalled = true): void => {
      waiting.delete(leave);
      stopListening();
      resolve(isCalled);
    };
    waiting.add(leave);
    const stopListening = onAbort(signal, () => leave(false));
  });
}

function notePause(queue: Queue, pause: Pause): void {
  queue.pause = pause;
  pause.onEnd(() => {
    if (queue.pause === pause) queue.pause = undefined;
  });
}

/**
 * Runs the later stages for one key at a time, in the order of arrival; different keys run side by side.
 *
 * @example Serialize((ctx: ChatContext) => ctx.channel.id)
 */
export function Serialize<Ctx>(
  keyOf: (ctx: Ctx) => string | number,
  options: SerializeOptions = {},
): Wrap<Ctx, NoFields, BuiltInReason<"queueFull" | "aborted">> {
  assertFunction(keyOf, "Serialize()", "keyOf");
  assertOptions(options, "Serialize()", { maxQueue: "count", maxTotal: "count" });
  const { maxQueue = 100, maxTotal = 10_000 } = options;
  // A key is here while one of its runs is in progress.
  const queues = new Map<string, Queue>();
  let total = 0;

  return namedWrap("Serialize", async (ctx: Ctx, next: Next, run: Run) => {
    const id = keyOf(ctx);
    assert(
      typeof id === "string" || typeof id === "number",
      "Serialize",
      "keyOf must return a string or a number",
    );
    const key = String(id);
    // An answer must not queue behind the very run that waits for it.
    const isAnswer = queues.get(key)?.pause?.offer(ctx, run);
    if (isAnswer && (await isAnswer)) return cancel("questionAnswered") as never;

    const queue = queues.get(key) ?? { waiting: new Set(), pause: undefined };
    if (queues.has(key)) {
      if (queue.waiting.size >= maxQueue || total >= maxTotal) return cancel("queueFull");
      total++;
      const isCalled = await waitIn(queue, run.signal);
      total--;
      if (!isCalled) return cancel("aborted");
    } else queues.set(key, queue);

    // From here on the run has the key, and passes it on even if it has been aborted.
    const result = await next(undefined, { onPause: (pause) => notePause(queue, pause) });
    queue.pause = undefined;
    const [first] = queue.waiting;
    if (first) first();
    else queues.delete(key);
    return result;
  });
}
