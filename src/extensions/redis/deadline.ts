// Calls to Redis that end in time whatever the client's own retry and queue options are.
import type { Redis } from "ioredis";
import { LOGIN_REFUSED } from "../../shared/redis-errors.js";

/** The calls that a silent server may owe an answer to before no more are sent. */
const MAX_OVERDUE = 1000;

interface Line {
  /** Calls that wait for a connection. They stay out of the client's offline queue, so giving up withdraws them. */
  readonly unsent: Set<() => void>;
  readonly overdue: Set<() => void>;
  /** Why the connection is down. Only the text is kept, as some versions of ioredis put the password in an error. */
  fault?: string | undefined;
}

const lines = new WeakMap<Redis, Line>();

/** Follows a client's connection. A store calls it when it is made, so as to hear why the first one failed. */
export function lineOf(client: Redis): Line {
  const known = lines.get(client);
  if (known) return known;
  const line: Line = { unsent: new Set(), overdue: new Set() };
  lines.set(client, line);
  client.on("ready", () => {
    line.fault = undefined;
    line.overdue.clear();
    for (const send of line.unsent) send();
  });
  client.on("error", (error) => {
    line.fault = error.message || (error as NodeJS.ErrnoException).code;
    // ioredis prints the errors of a client that has no listener, and this one must not hide them.
    if (client.listenerCount("error") === 1) console.error("[ioredis] Unhandled error event:", error.stack);
    if (loginRefusal(client, line)) for (const send of line.unsent) send();
  });
  return line;
}

/** The error for a client whose credentials Redis has refused, which no waiting mends. */
function loginRefusal({ status }: Redis, { fault }: Line): Error | undefined {
  if (status === "ready" || !fault || !LOGIN_REFUSED.test(fault)) return undefined;
  return new Error(`Redis refused the login (${fault}). Check the client's password and user name.`);
}

/** Makes a call, or rejects after `ms`. `undo` gets an answer that came too late for anyone to use. */
export function callWithin<Answer>(
  client: Redis,
  ms: number,
  call: () => Promise<Answer>,
  undo?: (answer: Answer) => Promise<unknown> | undefined,
): Promise<Answer> {
  const line = lineOf(client);
  const { unsent, overdue } = line;
  return new Promise((resolve, reject) => {
    const refusal = loginRefusal(client, line);
    if (refusal) throw refusal;
    if (client.status === "end") throw new Error("The Redis client is closed, and will not reconnect.");
    if (overdue.size >= MAX_OVERDUE) throw new Error(`Redis has left ${MAX_OVERDUE} calls unanswered.`);
    let state: "waiting" | "answered" | "late" = "waiting";

    const giveUp = (): void => {
      if (state === "answered") return;
      state = "late";
      if (!unsent.delete(send)) overdue.add(send);
      const why = line.fault && client.status !== "ready" ? ` Its last error was: ${line.fault}` : "";
      reject(new Error(`Redis did not answer within ${ms} ms (connection: ${client.status}).${why}`));
    };
    // Timers run before sockets are read: after a busy spell, the answer may be there already.
    const timer = setTimeout(() => setImmediate(giveUp), ms);

    function send(): void {
      unsent.delete(send);
      const refused = loginRefusal(client, line);
      void (refused ? Promise.reject(refused) : call())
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
