// Calls to Redis that end in time whatever the client's own retry and queue options are.
import type { Redis } from "ioredis";
import { LOGIN_REFUSED } from "../../shared/redis-errors.js";

/** The calls that a silent server may owe an answer to before no more are sent. */
const MAX_OVERDUE = 1000;

/** What all stores on one client know about its connection. */
interface Connection {
  /** Calls that wait for a connection. They stay out of the client's offline queue, so giving up withdraws them. */
  readonly unsent: Set<() => void>;
  readonly overdue: Set<() => void>;
  /** Why the connection is down. Only the text is kept, as some versions of ioredis put the password in an error. */
  fault?: string | undefined;
}

/** A client is the user's object, so its state is kept beside it. */
const connections = new WeakMap<Redis, Connection>();

/** Follows a client's connection. A store calls it when it is made, so that it learns why the first attempt failed. */
export function watchConnection(client: Redis): Connection {
  const known = connections.get(client);
  if (known) return known;
  const connection: Connection = { unsent: new Set(), overdue: new Set() };
  connections.set(client, connection);
  client.on("ready", () => {
    connection.fault = undefined;
    connection.overdue.clear();
    for (const send of connection.unsent) send();
  });
  client.on("error", (error) => {
    connection.fault = error.message || (error as NodeJS.ErrnoException).code;
    // ioredis prints the errors of a client that has no listener, and this one must not hide them.
    if (client.listenerCount("error") === 1) console.error("[ioredis] Unhandled error event:", error.stack);
    if (loginRefusal(client, connection)) for (const send of connection.unsent) send();
  });
  return connection;
}

/** The error for a client whose credentials Redis has refused, which no waiting mends. */
function loginRefusal({ status }: Redis, { fault }: Connection): Error | undefined {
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
  const connection = watchConnection(client);
  const { unsent, overdue } = connection;
  return new Promise((resolve, reject) => {
    const refusal = loginRefusal(client, connection);
    if (refusal) throw refusal;
    if (client.status === "end") throw new Error("The Redis client is closed, and will not reconnect.");
    if (overdue.size >= MAX_OVERDUE) throw new Error(`Redis has left ${MAX_OVERDUE} calls unanswered.`);
    let state: "waiting" | "answered" | "late" = "waiting";

    const giveUp = (): void => {
      if (state === "answered") return;
      state = "late";
      if (!unsent.delete(send)) overdue.add(send);
      const why =
        connection.fault && client.status !== "ready" ? ` Its last error was: ${connection.fault}` : "";
      reject(new Error(`Redis did not answer within ${ms} ms (connection: ${client.status}).${why}`));
    };
    // Timers run before sockets are read: after a busy spell, the answer may be there already.
    const timer = setTimeout(() => setImmediate(giveUp), ms);

    function send(): void {
      unsent.delete(send);
      const refused = loginRefusal(client, connection);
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
