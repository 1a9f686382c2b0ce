import type { Redis } from "ioredis";
import { LOGIN_REFUSED } from "../../shared/redis-errors.js";
import { createMail, type Mail } from "./mailbox.js";
import type { EndOptions } from "./options.js";

/** One end's connections to Redis. */
export interface Link {
  /** Holds commands back while Redis is away, and sends them when it returns. */
  readonly redis: Redis;
  /** Listens for changes to mailboxes. */
  readonly subscriber: Redis;
  /** The start of the keys that are not BullMQ's. */
  readonly base: string;
  readonly bullOptions: { connection: Redis; prefix: string };
  readonly mail: Mail;
  /** By job id: what to call when its mailbox may have changed. */
  readonly watchers: Map<string, () => void>;
  /** Why the connection is down, if it is and has said why. */
  readonly fault: Error | undefined;
  /** The same, if Redis has refused the credentials, which no waiting mends. */
  readonly loginRefusal: Error | undefined;
  /** Reports an error of a connection, but only the first of an outage, and its first refused login. */
  onTrouble(error: Error): void;
  close(): void;
}

/** What BullMQ and the mailboxes count on, whatever the user's client is set to. */
const PATIENT = {
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  autoResubscribe: true,
  lazyConnect: false,
  commandTimeout: undefined,
  stringNumbers: false,
  keyPrefix: "",
};

/** Connects as `client` does. `onBeat` is called three times a lease, while Redis is there. */
export function openLink(
  client: Redis,
  side: "fronts" | "workers",
  { name, prefix = "pipecmd", lease }: EndOptions & { lease: number },
  report: (error: Error) => void,
  onBeat?: () => void,
): Link {
  const root = (client.options.keyPrefix ?? "") + prefix;
  const base = `${root}:mail:${name}`;
  const redis = client.duplicate(PATIENT);
  const subscriber = client.duplicate(PATIENT);
  const watchers = new Map<string, () => void>();
  let fault: Error | undefined;
  let muted: "nothing" | "outage" | "all" = "nothing";
  let closed = false;

  /** The client's own error is not kept as the cause, because some versions put the password in it. */
  function toRefusal(error: Error | undefined): Error | undefined {
    if (!error || !LOGIN_REFUSED.test(error.message)) return undefined;
    const fix = "Check the password and the user name of the client that you passed in.";
    return new Error(`Queue "${name}": Redis refused the login (${error.message}). ${fix}`);
  }

  function onTrouble(error: Error): void {
    const refusal = toRefusal(error);
    if (closed || muted === "all" || (muted === "outage" && !refusal)) return;
    report(refusal ?? error);
    if (refusal) muted = "all";
    else if (redis.status !== "ready") muted = "outage";
  }

  // A notice can be lost with a connection, so every mailbox is also looked at now and then.
  function beat(): void {
    if (redis.status !== "ready" || closed) return;
    muted = "nothing";
    onBeat?.();
    for (const wake of watchers.values()) wake();
  }

  const timer = setInterval(beat, lease / 3);
  redis.on("error", (error) => onTrouble((fault = error))).on("ready", () => ((fault = undefined), beat()));
  subscriber
    .on("error", onTrouble)
    .on("message", (_, id) => watchers.get(id)?.())
    .on("ready", () => void subscriber.subscribe(`${base}:${side}`).then(beat, onTrouble));

  return {
    redis,
    subscriber,
    base,
    bullOptions: { connection: redis, prefix: `${root}:jobs` },
    mail: createMail(redis, base),
    watchers,
    get fault() {
      return fault;
    },
    get loginRefusal() {
      return toRefusal(fault);
    },
    onTrouble,
    close() {
      closed = true;
      clearInterval(timer);
      redis.disconnect();
      subscriber.disconnect();
    },
  };
}
