import type { Link } from "./link.js";

/** Sends the parts of one reply, and rejects with the cause if any of them was not sent. */
export type Send = (channel: string, parts: readonly string[], replyTo: string | undefined) => Promise<void>;

interface Queue {
  /** The parts not yet sent. */
  size: number;
  last: Promise<unknown>;
}

/**
 * Twurple paces messages, but its queue has no limit and serves all channels in one line. This one gives it one
 * part for each channel at a time, so replies stay whole and in order, and a flood in one channel has an end.
 */
export function createOutbox(link: Link, maxQueue: number): Send {
  const queues = new Map<string, Queue>();

  async function deliver(queue: Queue, ...[channel, parts, replyTo]: Parameters<Send>): Promise<void> {
    let sent = 0;
    try {
      for (const part of parts) {
        await link.say(channel, part, replyTo);
        sent++;
        queue.size--;
      }
    } catch (cause) {
      queue.size -= parts.length - sent;
      const fate = sent ? `stopped after part ${sent} of ${parts.length}` : "was not sent";
      throw new Error(`A reply in #${channel} ${fate}: ${(cause as Error).message}.`, { cause });
    } finally {
      if (!queue.size) queues.delete(channel);
    }
  }

  return async (channel, parts, replyTo) => {
    if (!parts.length) return;
    const queue = queues.get(channel) ?? { size: 0, last: Promise.resolve() };
    if (queue.size + parts.length > maxQueue) {
      throw new Error(
        `A reply in #${channel} was not sent: it would make ${queue.size + parts.length} messages wait, ` +
          `and maxQueue is ${maxQueue}.`,
      );
    }
    queue.size += parts.length;
    queues.set(channel, queue);
    const delivery = queue.last.then(() => deliver(queue, channel, parts, replyTo));
    queue.last = delivery.catch(() => undefined);
    await delivery;
  };
}
