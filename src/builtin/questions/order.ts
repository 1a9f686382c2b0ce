// One user's messages are classified in the order in which they came, however long each takes to look up.
import { within } from "../../shared/within.js";

/** For each question key, the last message in its queue. A key is here only while a message of it is classified. */
export type Queues = Map<string, Promise<void>>;

/** The milliseconds that a message waits for those before it, so that a look-up that never ends shuts nobody out. */
const MAX_WAIT = 5000;

/** Waits for the messages before this one, and gives the function that lets the next go. */
export async function enqueue(queues: Queues, key: string): Promise<() => void> {
  const before = queues.get(key);
  let leave!: () => void;
  const own = new Promise<void>((resolve) => (leave = resolve));
  queues.set(key, own);
  if (before) await within(MAX_WAIT, before);
  return () => {
    if (queues.get(key) === own) queues.delete(key);
    leave();
  };
}
