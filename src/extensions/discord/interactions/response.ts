// Discord may hold an acknowledgement of which discord.js knows nothing: its answer was lost on the way and the
// request was repeated, or other code was first. The token is still good, so the reply can still be sent.
import { MessageFlags, RESTJSONErrorCodes, type Message, type RepliableInteraction } from "discord.js";
import { codeOf } from "../../../shared/values.js";
import type { Part } from "../sending/parts.js";

export function isAlreadyAcknowledged(error: unknown): boolean {
  return codeOf(error) === RESTJSONErrorCodes.InteractionHasAlreadyBeenAcknowledged;
}

/** Reads the response that Discord holds, and sets the interaction's state as if this client had sent it. */
export async function catchUp(interaction: RepliableInteraction): Promise<Message | undefined> {
  const response = await interaction.fetchReply().catch((error: unknown) => {
    // A modal is a response without a message.
    if (codeOf(error) === RESTJSONErrorCodes.UnknownMessage) return undefined;
    throw error;
  });
  const isUpdate = !!response && "message" in interaction && response.id === interaction.message?.id;
  if (isUpdate || response?.flags.has(MessageFlags.Loading)) interaction.deferred = true;
  else interaction.replied = true;
  if (!isUpdate) interaction.ephemeral = !!response?.flags.has(MessageFlags.Ephemeral);
  return response;
}

/** Whether a message looks like a part. Discord trims the text, and adds embeds of its own for links. */
export function shows(message: Message, { content, embeds, components }: Part): boolean {
  return (
    message.content.trim() === (content ?? "").trim() &&
    message.embeds.length >= (embeds?.length ?? 0) &&
    message.components.length === (components?.length ?? 0)
  );
}
