import type { ChatClient } from "@twurple/chat";

/** How long after a lost connection replies go on waiting for the next one, in milliseconds. */
const RECONNECT_WAIT = 30_000;

/** A client's `say`, made to settle whatever becomes of the connection. */
export interface Link {
  say(channel: string, text: string, replyTo: string | undefined): Promise<void>;
  /** From now on, nothing waits for a connection that is down. */
  stopWaiting(): void;
  /** Stops following the client. Later calls of `say` fail. */
  release(): void;
}

/**
 * When the connection drops, Twurple empties its queue without settling the promises in it, or resolves them with
 * nothing sent. So a message is handed over only while the connection is up, and fails if it drops meanwhile.
 */
export function createLink(client: ChatClient): Link {
  const waiting = new Set<() => void>();
  const sending = new Set<() => void>();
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
      for (const abandon of sending) abandon();
      if (manually) wake();
      // Each failed attempt to reconnect is a disconnect too, and must not extend the wait.
      else if (mayWait && !outage) patience = setTimeout(wake, RECONNECT_WAIT).unref();
      outage = true;
    }),
  ];

  return {
    async say(channel, text, replyTo) {
      if (released) throw new Error("the adapter is closed");
      if (patience) await new Promise<void>((resume) => waiting.add(resume));
      if (!client.irc.isRegistered) throw new Error("the client is not connected");
      let abandon!: () => void;
      const dropped = new Promise<boolean>((resolve) => sending.add((abandon = () => resolve(false))));
      try {
        const said = client.say(channel, text, { replyTo }).then(() => client.irc.isRegistered);
        if (!(await Promise.race([said, dropped]))) throw new Error("the connection ended");
      } finally {
        sending.delete(abandon);
      }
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
