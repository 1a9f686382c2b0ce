import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { ChatClient } from "@twurple/chat";
import { Unconfirmed } from "../adapter/index.js";

/** How long after a lost connection replies go on waiting for the next one, in milliseconds. */
const RECONNECT_WAIT = 30_000;
/** How often a message is offered again while Twurple's limit for all channels is used up, in milliseconds. */
const OFFER_EVERY = 100;

/** A client's `say`, made to settle whatever becomes of the connection. */
export interface Sender {
  /** While the limit for all channels is used up, an answer goes before a message that answers nothing. */
  say(channel: string, text: string, replyTo: string | undefined, isAnswer: boolean): Promise<void>;
  /** From now on, nothing waits for a connection that is down. */
  stopWaiting(): void;
  /** Stops following the client. Later calls of `say` fail. */
  release(): void;
}

const isOverLimit = (error: unknown): boolean => /^Request dropped because/.test((error as Error).message);

/**
 * Twurple has two queues. When the connection drops, it empties the one for all channels without settling the
 * promises in it, and goes on sending from the one for each channel. So messages wait here instead of in the first,
 * and the fate of one that Twurple has taken is read from the connection at the moment when it leaves.
 */
export function createSender(client: ChatClient): Sender {
  const waiting = new Set<() => void>();
  /** The ends of the two lines that Twurple has yet to take, each of which it gets in order. */
  const lines: Record<"answers" | "others", Promise<unknown>> = {
    answers: Promise.resolve(),
    others: Promise.resolve(),
  };
  let answersInLine = 0;
  let drops = 0;
  /** Runs for as long as a new connection is worth waiting for. */
  let patience: NodeJS.Timeout | undefined;
  let mayWait = true;
  let outage = false;
  let released = false;

  function wake(): void {
    clearTimeout(patience);
    patience = undefined;
    for (const resume of waiting) resume();
    waiting.clear();
  }

  const listeners = [
    client.onAuthenticationSuccess(() => {
      outage = false;
      wake();
    }),
    client.onDisconnect((manually) => {
      drops++;
      if (manually) wake();
      // Each failed attempt to reconnect is a disconnect too, and must not extend the wait.
      else if (mayWait && !outage) patience = setTimeout(wake, RECONNECT_WAIT).unref();
      outage = true;
    }),
  ];

  async function write(...[channel, text, replyTo]: Parameters<Sender["say"]>): Promise<void> {
    await client.say(channel, text, { replyTo }, { limitReachedBehavior: "throw" });
    if (client.irc.isRegistered) return;
    // During a login, Twitch may take a message or ignore it.
    throw client.isConnected
      ? new Unconfirmed("the client was logging in again")
      : new Error("the connection ended");
  }

  /** Resolves once Twurple has taken the message. `written` settles when it has left. */
  async function offer(
    dropsBefore: number,
    ...message: Parameters<Sender["say"]>
  ): Promise<{ written: Promise<void> }> {
    const [, , , isAnswer] = message;
    for (; !released && drops === dropsBefore && client.irc.isRegistered; await sleep(OFFER_EVERY)) {
      if (!isAnswer && answersInLine) continue;
      const written = write(...message);
      // Twurple turns a message down at once, or not at all.
      const turnedDown = await Promise.race([written.then(() => false, isOverLimit), nextTurn(false)]);
      if (!turnedDown) return { written };
    }
    throw new Error("the connection ended");
  }

  return {
    async say(channel, text, replyTo, isAnswer) {
      if (released) throw new Error("the adapter is closed");
      if (patience) await new Promise<void>((resume) => waiting.add(resume));
      if (!client.irc.isRegistered) throw new Error("the client is not connected");
      const dropsBefore = drops;
      const line = isAnswer ? "answers" : "others";
      if (isAnswer) answersInLine++;
      const offered = lines[line].then(() => offer(dropsBefore, channel, text, replyTo, isAnswer));
      lines[line] = offered.catch(() => undefined).then(() => isAnswer && answersInLine--);
      const { written } = await offered;
      await written;
    },
    stopWaiting() {
      mayWait = false;
      wake();
    },
    release() {
      released = true;
      for (const listener of listeners) listener.unbind();
    },
  };
}
