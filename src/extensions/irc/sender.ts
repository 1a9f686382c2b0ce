// IRC acknowledges no message, but a server answers in order. So a PING follows each message: its PONG says that the
// message was taken, and an error before the PONG is its refusal.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { within } from "../../shared/within.js";
import { Unconfirmed } from "../adapter/index.js";
import { listen, type IrcClient } from "./client.js";

/** How long a message waits for its PONG, and for a lost connection to come back, in milliseconds. */
const PATIENCE = 30_000;
/** A bouncer answers a PING itself, so refusals are also looked for among this many earlier messages. */
const MAX_RECENT = 20;
/** The numerics with which servers refuse a message. Some name no target. */
const REFUSAL =
  /^(?:@\S+ )?:\S+ (40[1347]|415|439|477|48[69]|49[23]|531|707|716) \S+ (?:([^:\s]\S*) )?[^:]*:?(.*)/;

export interface Sender {
  /** Resolves once the server has taken the message. One at a time. `target` is asked once the client is connected. */
  say(target: () => string, text: string): Promise<void>;
  /** From now on, nothing waits for a connection that is down. */
  stopWaiting(): void;
  release(): void;
}

export function createSender(
  client: IrcClient,
  onLateRefusal: (target: string, reason: string) => void,
): Sender {
  const isUp = (): boolean => client.connection.connected && client.connection.registered !== false;
  /** A refusal may name `@#Channel` as `#channel`. */
  const bare = (target: string): string => client.caseLower(target.replace(/^[^#](?=#)/, ""));
  /** The message whose PONG is due. It stays after its time is up, so that no more are written to a dead line. */
  let pending: { target: string; token: string; refusal?: Error; end(error?: Error): void } | undefined;
  /** Whether that time is up. Its PONG may be lost, so any PONG then shows that the line is alive. */
  let isOverdue = false;
  let recent: string[] = [];
  let waitUntil = 0;
  let mayWait = true;

  function end(error: Error | undefined): void {
    pending?.end(error);
    pending = undefined;
    isOverdue = false;
  }

  function onLine(line: string): void {
    const [, code, named, text = ""] = REFUSAL.exec(line) ?? [];
    if (!code) return;
    const reason = `${code} ${text.trim().replace(/\.$/, "")}`;
    const target = named && bare(named);
    if (pending && (target ?? pending.target) === pending.target)
      pending.refusal ??= new Error(`the server said ${reason}`);
    // A JOIN or a WHOIS fails with the same numerics, so only a target that was written to counts.
    else if (target && recent.includes(target)) {
      recent.splice(recent.indexOf(target), 1);
      onLateRefusal(target, reason);
    }
  }

  async function write(findTarget: () => string, text: string): Promise<void> {
    while (!isUp() && mayWait && performance.now() < waitUntil) await sleep(100);
    if (!isUp()) throw new Error("the client is not connected");
    if (pending) throw new Error("the server has stopped answering");
    const target = findTarget();
    const token = randomUUID();
    const taken = new Promise<void>((resolve, reject) => {
      pending = { target: bare(target), token, end: (error) => (error ? reject(error) : resolve()) };
    });
    // Not `client.say`, which would cut the text again by its own limit.
    client.raw(`PRIVMSG ${target} :${text}`);
    client.raw(`PING ${token}`);
    isOverdue = (await within(PATIENCE, taken)) === "late";
    if (isOverdue) throw new Unconfirmed("the server did not answer in 30 s");
    recent = [...recent, bare(target)].slice(-MAX_RECENT);
  }

  const stopListening = listen(client, {
    raw: ({ line, from_server }) => from_server && onLine(line),
    pong: ({ message }) => pending && (isOverdue || message === pending.token) && end(pending.refusal),
    "socket close": () => end(pending?.refusal ?? new Unconfirmed("the connection ended")),
    // A second `connect()` drops the socket without an event.
    connecting: () => end(new Unconfirmed("the connection ended")),
    // Later attempts belong to the same outage, and must not extend the wait.
    reconnecting: ({ attempt }) => attempt === 1 && (waitUntil = performance.now() + PATIENCE),
    close: () => (waitUntil = 0),
  });

  return {
    say: write,
    stopWaiting: () => void (mayWait = false),
    release() {
      stopListening();
      end(new Unconfirmed("the adapter is closed"));
    },
  };
}
