// Telegram as the adapter kit needs it.
import { InputFile, type Api, type GrammyError } from "grammy";
import type { InlineKeyboardMarkup, MaybeInaccessibleMessage, Message } from "grammy/types";
import type { Question } from "../../index.js";
import type { ChatPlatform, Rate } from "../adapter/index.js";
import { toParts, type Part, type TextPart } from "./cards.js";
import { refusal, type Worded } from "./messages.js";
import type { ChatTarget } from "./place.js";
import { shorten, toMessages, wellFormed } from "./text.js";

export type Sent = MaybeInaccessibleMessage;

const isPrivate = (chatId: string): boolean => /^\d/.test(chatId);

/** One message a second, in bursts of three, and twenty a minute in a group. */
export function defaultPace(chatId: string): Rate[] {
  return [{ count: 3, per: 3000 }, ...(isPrivate(chatId) ? [] : [{ count: 20, per: 60_000 }])];
}

/** In privacy mode a group's line arrives only if it replies to the bot, so the asked user's app is made to reply. */
function question(
  { card }: Question,
  { channel, clicker, anonymous }: ChatTarget,
  wording: Worded,
): Part[] | undefined {
  if (anonymous) throw refusal(wording, "telegramAnonymous");
  const hasChoices = card.actions.length > 1;
  if (hasChoices || isPrivate(channel)) return undefined;
  const parts: TextPart[] = toMessages(card.text ?? "");
  // It is forced on whoever is quoted or mentioned, and after a click the quoted message is the bot's own.
  if (clicker) {
    const name = shorten(clicker.first_name.replaceAll("@", ""), 64).trim() || "…";
    const mention = { type: "text_mention", offset: 0, length: name.length, user: clicker } as const;
    const { text } = parts.pop()!;
    const named = toMessages(`${name}: ${text}`, [mention]);
    // A question that fills its message has no room for the name, which then follows it.
    parts.push(...(named.length === 1 ? named : [...toMessages(text), ...toMessages(name, [mention])]));
  }
  parts.at(-1)!.markup = { force_reply: true, selective: true };
  return parts;
}

/** `parse_mode` is named so that a plugin which supplies a default one leaves the text alone. */
function optionsOf({ entities, image }: TextPart) {
  const preview = image ? { url: image, prefer_large_media: true } : { is_disabled: true };
  return { entities, parse_mode: undefined as never, link_preview_options: preview };
}

/** Lets a request fail for a reason that leaves the chat as it should be. */
async function unless(harmless: RegExp, request: Promise<unknown>): Promise<void> {
  await request.catch((error: Partial<GrammyError>) => {
    if (!harmless.test(error?.description ?? "")) throw error;
  });
}

const SAME_OR_GONE = /message is not modified|message to \w+ not found/;

export function createPlatform(
  api: Api,
  pace: (chatId: string) => readonly Rate[],
): ChatPlatform<ChatTarget, Part, Sent> {
  function edit({ chat, message_id }: Sent, part: TextPart): Promise<unknown> {
    // Only a question forces a reply, and none takes the place of a message.
    const markup = part.markup && { reply_markup: part.markup as InlineKeyboardMarkup };
    return api.editMessageText(chat.id, message_id, part.text, { ...optionsOf(part), ...markup });
  }

  return {
    name: "Telegram",
    text: (text) => toMessages(text),
    card: (card, { anonymous = false }, wording) => toParts(card, anonymous, wording),
    question,
    post({ channel, topic, quoted }, part) {
      const quote = quoted && { reply_parameters: { message_id: quoted, allow_sending_without_reply: true } };
      const where = { ...topic, ...quote };
      if ("text" in part) {
        const markup = part.markup && { reply_markup: part.markup };
        return api.sendMessage(channel, part.text, { ...where, ...optionsOf(part), ...markup });
      }
      const bytes = typeof part.data === "string" ? new TextEncoder().encode(part.data) : part.data;
      // grammY writes the name into a header as it is.
      const name = wellFormed(part.name).replace(/[\p{Cc}";\\/]/gu, "_");
      return api.sendDocument(channel, new InputFile(bytes, name), where);
    },
    // A card that replaces another starts with text.
    edit: (message, part) => unless(/message is not modified/, edit(message, part as TextPart)),
    remove: ({ chat, message_id }) => unless(SAME_OR_GONE, api.deleteMessage(chat.id, message_id)),
    removeButtons(message, answer) {
      const { text, reply_markup: markup } = message as Partial<Message>;
      if (!markup?.inline_keyboard) return undefined;
      const [part, more] = text && answer ? toMessages(`${text}\n→ ${shorten(answer, 64)}`) : [];
      const request =
        part && !more ? edit(message, part) : api.editMessageReplyMarkup(message.chat.id, message.message_id);
      return unless(SAME_OR_GONE, request);
    },
    mayHaveArrived: (error) => (error as Partial<Error>)?.name === "HttpError",
    retryAfter(error) {
      const seconds = (error as Partial<GrammyError>)?.parameters?.retry_after;
      return seconds === undefined ? undefined : seconds * 1000;
    },
    pace,
    maxButtonId: 64,
    maxButtons: 100,
    // Edits count towards a group's twenty messages a minute, and replies need some of those.
    progressInterval: 4000,
  };
}
