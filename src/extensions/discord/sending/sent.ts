// Changes a message that the bot has sent, by whichever way still reaches it.
import {
  MessageFlags,
  RESTJSONErrorCodes,
  type InteractionWebhook,
  type Message,
  type MessageEditOptions,
} from "discord.js";
import { codeOf } from "../../../shared/values.js";
import { NO_PINGS } from "./parts.js";

export interface SentMessage {
  readonly message: Message;
  /** The earliest time, by Discord's clock, at which it got its text, if that was after it was made. */
  readonly shownAt?: number | undefined;
  /** The token of an interaction that reaches the message, which the channel may not, and what the token calls it. */
  token?: { readonly webhook: InteractionWebhook; readonly id: string } | undefined;
}

/** Edits a message, or without `edit` deletes it. One that is gone, or out of reach, is left as it is. */
async function change(sent: SentMessage, edit?: MessageEditOptions): Promise<void> {
  const { message, token } = sent;
  try {
    if (token)
      await (edit ? token.webhook.editMessage(token.id, edit) : token.webhook.deleteMessage(token.id));
    else await (edit ? message.edit(edit) : message.delete());
  } catch (error) {
    if (codeOf(error) === RESTJSONErrorCodes.UnknownMessage) return;
    if (codeOf(error) !== RESTJSONErrorCodes.InvalidWebhookToken || !token) throw error;
    if (message.flags.has(MessageFlags.Ephemeral) || !message.channel) return;
    sent.token = undefined;
    await change(sent, edit);
  }
}

export const editSent = (sent: SentMessage, edit: MessageEditOptions): Promise<void> =>
  change(sent, { ...edit, allowedMentions: NO_PINGS });

export const deleteSent = (sent: SentMessage): Promise<void> => change(sent);
