import type { Outgoing, Pacing } from "../../adapter/host/surface.js";
import { createSendQueue } from "../../adapter/index.js";
import { MessageRecipient, type Recipient } from "./recipients.js";

/**
 * discord.js orders and paces a channel's requests, so only what goes to one recipient is kept in order here. Its
 * queue has no limit, so the replies to text commands are counted. Each interaction has a rate limit of its own.
 */
export function createPacing(maxQueue: number | undefined): Pacing<Recipient> {
  const queue = createSendQueue({ maxQueue, ordered: false });
  return {
    keyOf: (to) => to,
    add<Value>({ to, kind }: Outgoing<Recipient>, task: Parameters<typeof queue.add<Value>>[1]) {
      const earlier = to.turn ?? Promise.resolve();
      const send = (): Promise<Value> => task((call) => Promise.resolve(call()));
      const channel = `channel ${to.channel}`;
      let sending: Promise<Value | undefined>;
      if (!(to instanceof MessageRecipient) || kind === "upkeep") sending = earlier.then(send);
      else if (kind === "refusal")
        sending = earlier.then(() => queue.addRefusal(channel, to.event.author.id, send));
      // It counts from now, though it waits for what its run has sent before.
      else sending = queue.add(channel, () => earlier.then(send));
      // A full queue rejects at once, and what comes next must still wait.
      to.turn = sending.catch(() => earlier);
      return sending;
    },
  };
}
