import { MessageFlags, type Message } from "discord.js";
import type { Delivery } from "../connection.js";
import type { Part, Parts } from "./parts.js";
import { isUploadRefusal } from "./refusals.js";

/**
 * Sends the parts of one reply in order, and gives the last message. Files that are refused are reported, and what
 * stands in for them is sent. What follows a private message is private, whatever made that one so.
 */
export async function deliverAll(
  { parts, ephemeral, withoutFiles }: Parts,
  send: (part: Part, delivery: Omit<Delivery, "how">) => Promise<Message | undefined>,
  { report, isUpdate = false }: { report: (error: unknown) => void; isUpdate?: boolean },
): Promise<Message | undefined> {
  let sent: Message | undefined;
  let first = true;
  const deliver = async (part: Part): Promise<void> => {
    sent = await send(part, { first, ephemeral: ephemeral || !!sent?.flags?.has(MessageFlags.Ephemeral) });
    first = false;
  };
  for (const part of parts) {
    try {
      await deliver(part);
    } catch (error) {
      if (!part.files?.length || !isUploadRefusal(error)) throw error;
      report(error);
      const { parts: others, note } = withoutFiles(part);
      for (const other of others) await deliver(other);
      // The note must not replace the message that an update was meant for.
      if (isUpdate) first = false;
      if (note) await deliver(note);
    }
  }
  return sent;
}
