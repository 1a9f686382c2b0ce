import { Unconfirmed, type Link } from "./link.js";
import type { Repeats } from "./repeats.js";

/** A reply, cut into parts of at most `maxLength`. */
interface Reply {
  parts: readonly string[];
  maxLength: number;
  replyTo: string | undefined;
}

/** Sends the parts of one reply, and rejects with the cause if any of them was not sent. */
export type Send = (channel: string, reply: Reply) => Promise<void>;

interface Queue {
  /** The parts not yet sent. */
  size: number;
  last: Promise<unknown>;
}

function describeFate(sent: number, total: number, unconfirmed: boolean): string {
  if (!unconfirmed) return sent ? `stopped after part ${sent} of ${total}` : "was not sent";
  return total === 1
    ? "may not have arrived"
    : `stopped at part ${sent + 1} of ${total}, which may not have arrived`;
}

/**
 * Twurple paces messages, but its queue has no limit and serves all channels in one line. This one gives it one
 * part for each channel at a time, so replies stay whole and in order, and a flood in one channel has an end.
 */
export function createOutbox(link: Link, repeats: Repeats, maxQueue: number): Send {
  const queues = new Map<string, Queue>();

  async function deliver(queue: Queue, channel: string, { parts, maxLength, replyTo }: Reply): Promise<void> {
    let sent = 0;
    try {
      for (const part of parts) {
        for (const text of repeats.vary(channel, part, maxLength)) {
          await link.say(channel, text, replyTo);
          repeats.said(channel, text);
        }
        sent++;
        queue.size--;
      }
    } catch (cause) {
      queue.size -= parts.length - sent;
      const fate = describeFate(sent, parts.length, cause instanceof Unconfirmed);
      throw new Error(`A reply in #${channel} ${fate}: ${(cause as Error).message}.`, { cause });
    } finally {
      if (!queue.size) queues.delete(channel);
    }
  }

  return async (channel, reply) => {
    const { parts } = reply;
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
    const delivery = queue.last.then(() => deliver(queue, channel, reply));
    queue.last = delivery.catch(() => undefined);
    await delivery;
  };
}
