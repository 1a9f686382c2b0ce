import type { Pause, Run } from "../../core/contracts.js";
import type { Next, NoFields, Wrap } from "../../core/inference.js";
import { cancel, type Cancelled } from "../../core/outcome.js";
import { onAbort } from "../../shared/abort.js";
import { whoGivesWay } from "../../shared/fair-share.js";
import { assert, assertFunction, assertOptions } from "../../shared/options.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { namedWrap } from "../stage.js";

/** The limits of `Serialize`, past which a run cancels with `queueFull`: the newest of the user who has the most waiting. */
export interface SerializeOptions {
  /** Runs that may wait for one key; 100 by default. */
  maxQueue?: number | undefined;
  /** Runs that may wait in all; 10,000 by default. */
  maxTotal?: number | undefined;
}

/** A run that waits for its key. */
interface Waiting {
  /** The id of its user, if its context has one. */
  readonly user: unknown;
  leave(why: "called" | "aborted" | "queueFull"): void;
}

/** The runs of one key. */
interface Queue {
  readonly waiting: Set<Waiting>;
  /** Set while the run in progress waits for a person. */
  pause: Pause | undefined;
}

/** Resolves when the run leaves the queue, and says why it has. */
function waitIn(
  { waiting }: Queue,
  user: unknown,
  signal: AbortSignal,
): Promise<Parameters<Waiting["leave"]>[0]> {
  return new Promise((resolve) => {
    const own: Waiting = { user, leave: (why) => (waiting.delete(own), stopListening(), resolve(why)) };
    waiting.add(own);
    const stopListening = onAbort(signal, () => own.leave("aborted"));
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
      const user = (ctx as { user?: { id?: unknown } } | undefined)?.user?.id;
      if (queue.waiting.size >= maxQueue || total >= maxTotal) {
        const displaced = whoGivesWay(queue.waiting, user);
        if (!displaced) return cancel("queueFull");
        displaced.leave("queueFull");
      }
      total++;
      const why = await waitIn(queue, user, run.signal);
      total--;
      if (why !== "called") return cancel(why) as Cancelled<BuiltInReason<"queueFull" | "aborted">>;
    } else queues.set(key, queue);

    // From here on the run has the key, and passes it on even if it has been aborted.
    const result = await next(undefined, { onPause: (pause) => notePause(queue, pause) });
    queue.pause = undefined;
    const [first] = queue.waiting;
    if (first) first.leave("called");
    else queues.delete(key);
    return result;
  });
}
