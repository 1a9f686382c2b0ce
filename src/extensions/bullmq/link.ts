import type { Redis } from "ioredis";
import { createMail, type Mail } from "./mailbox.js";
import type { EndOptions } from "./options.js";

/** One end's connections to Redis. */
export interface Link {
  /** Holds commands back while Redis is away, and sends them when it returns. */
  readonly redis: Redis;
  /** The start of the keys that are not BullMQ's. */
  readonly base: string;
  readonly bullOptions: { connection: Redis; prefix: string };
  readonly mail: Mail;
  /** By job id: what to call when its mailbox may have changed. */
  readonly watchers: Map<string, () => void>;
  /** Reports an error of a connection, but only the first of an outage. */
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
  let muted = false;
  let closed = false;

  function onTrouble(error: Error): void {
    if (!muted && !closed) report(error);
    muted = redis.status !== "ready";
  }

  // A notice can be lost with a connection, so every mailbox is also looked at now and then.
  function beat(): void {
    if (redis.status !== "ready" || closed) return;
    muted = false;
    onBeat?.();
    for (const wake of watchers.values()) wake();
  }

  const timer = setInterval(beat, lease / 3);
  redis.on("error", onTrouble).on("ready", beat);
  subscriber
    .on("error", onTrouble)
    .on("message", (_, id) => watchers.get(id)?.())
    .on("ready", () => void subscriber.subscribe(`${base}:${side}`).then(beat, onTrouble));

  return {
    redis,
    base,
    bullOptions: { connection: redis, prefix: `${root}:jobs` },
    mail: createMail(redis, base),
    watchers,
    onTrouble,
    close() {
      closed = true;
      clearInterval(timer);
      redis.disconnect();
      subscriber.disconnect();
    },
  };
}
