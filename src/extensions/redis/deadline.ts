// Calls to Redis that end in time whatever the client's own retry and queue options are.
import type { Redis } from "ioredis";

/** The calls that a silent server may owe an answer to before no more are sent. */
const MAX_OVERDUE = 1000;

interface Line {
  /** Calls that wait for a connection. They stay out of the client's offline queue, so giving up withdraws them. */
  readonly unsent: Set<() => void>;
  readonly overdue: Set<() => void>;
}

const lines = new WeakMap<Redis, Line>();

function lineOf(client: Redis): Line {
  const known = lines.get(client);
  if (known) return known;
  const line: Line = { unsent: new Set(), overdue: new Set() };
  lines.set(client, line);
  client.on("ready", () => {
    line.overdue.clear();
    for (const send of line.unsent) send();
  });
  return line;
}

/** Makes a call, or rejects after `ms`. `undo` gets an answer that came too late for anyone to use. */
export function callWithin<Answer>(
  client: Redis,
  ms: number,
  call: () => Promise<Answer>,
  undo?: (answer: Answer) => Promise<unknown> | undefined,
): Promise<Answer> {
  const { unsent, overdue } = lineOf(client);
  return new Promise((resolve, reject) => {
    if (client.status === "end") throw new Error("The Redis client is closed, and will not reconnect.");
    if (overdue.size >= MAX_OVERDUE) throw new Error(`Redis has left ${MAX_OVERDUE} calls unanswered.`);
    let state: "waiting" | "answered" | "late" = "waiting";

    const giveUp = (): void => {
      if (state === "answered") return;
      state = "late";
      if (!unsent.delete(send)) overdue.add(send);
      reject(new Error(`Redis did not answer within ${ms} ms (connection: ${client.status}).`));
    };
    // Timers run before sockets are read: after a busy spell, the answer may be there already.
    const timer = setTimeout(() => setImmediate(giveUp), ms);

    function send(): void {
      unsent.delete(send);
      void call()
        .then((answer) => (state === "late" ? undo?.(answer) : resolve(answer)))
        .catch(reject)
        .finally(() => {
          state = "answered";
          clearTimeout(timer);
          overdue.delete(send);
        });
    }

    if (client.status === "ready") return send();
    unsent.add(send);
    // A client made with lazyConnect. It tells its own listeners if it cannot connect.
    if (client.status === "wait") client.connect().catch(() => undefined);
  });
}
