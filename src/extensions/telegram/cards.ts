import type { ForceReply, InlineKeyboardButton, InlineKeyboardMarkup, MessageEntity } from "grammy/types";
import { cardText, type Card, type ChatContext } from "../../index.js";
import { shorten, toMessages, type Styled } from "./text.js";

/** One message. */
export type Part = TextPart | Card["files"][number];

export interface TextPart extends Styled {
  markup?: InlineKeyboardMarkup | ForceReply;
  /** The address of a picture to show with it. */
  image?: string | undefined;
}

const MAX_LABEL = 64;
/** What a phone shows in one row without cutting labels short. */
const ROW = { buttons: 4, characters: 32 };
/** Telegram documents no limit for a keyboard's JSON. Its users have had one of under 10 kB refused. */
const MAX_KEYBOARD_BYTES = 8000;

function toButton(each: Card["actions"][number], anonymous: boolean): InlineKeyboardButton | undefined {
  const text = shorten(each.label, MAX_LABEL);
  // A click comes from a person's own account, so it never matches the chat that they wrote as.
  if (each.type === "action")
    return !each.id || (anonymous && each.onlyAsker) ? undefined : { text, callback_data: each.id };
  // Telegram refuses the whole message for a button to a host such as localhost.
  return new URL(each.url).hostname.includes(".") ? { text, url: each.url } : undefined;
}

/** A button for each action that can be one, while the keyboard has room. */
export function toButtons({ actions }: Card, anonymous: boolean): (InlineKeyboardButton | undefined)[] {
  let room = MAX_KEYBOARD_BYTES - JSON.stringify({ inline_keyboard: [] }).length;
  return actions.map((each) => {
    const button = toButton(each, anonymous);
    const bytes = button ? new TextEncoder().encode(`[${JSON.stringify(button)}],`).length : Infinity;
    if (bytes > room) return undefined;
    room -= bytes;
    return button;
  });
}

function inRows(buttons: readonly InlineKeyboardButton[]): InlineKeyboardButton[][] {
  const rows: InlineKeyboardButton[][] = [];
  for (const button of buttons) {
    const row = [...(rows.at(-1) ?? []), button];
    // The buttons of a row are all as wide as each other.
    const width = row.length * Math.max(...row.map(({ text }) => text.length));
    if (rows.length && row.length <= ROW.buttons && width <= ROW.characters) rows[rows.length - 1] = row;
    else rows.push([button]);
  }
  return rows;
}

/** The messages for a prepared card. An action that cannot be a button is a line of text. */
export function toParts(
  card: Card,
  anonymous: boolean,
  { catalogue }: Pick<ChatContext, "catalogue">,
): Part[] {
  const { title, text: body, fields, table, image, footer, actions } = card;
  const buttons = toButtons(card, anonymous);
  const files = card.files.filter(({ data }) => data.length);
  // Telegram refuses an empty file.
  const empty = card.files.filter(({ data }) => !data.length).map(({ name }) => ({ name, data: "" }));
  const textOf = (some: Partial<Card>, monospace = false): string =>
    cardText({ fields: [], files: [], actions: [], ...some }, { catalogue, monospace });
  const sections = [
    [title, "bold"],
    [textOf({ text: body, fields })],
    [textOf({ table }, true), "pre"],
    // The picture is this address's preview, so it can be edited with the text, and is not lost if it does not load.
    [image],
    [textOf({ files: empty })],
    [footer, "italic"],
    [textOf({ actions: actions.filter((_, index) => !buttons[index]) })],
  ] as const;

  let text = "";
  const styles: MessageEntity[] = [];
  for (const [section, type] of sections) {
    if (!section?.trim()) continue;
    if (text) text += "\n";
    if (type) styles.push({ type, offset: text.length, length: section.length });
    text += section;
  }
  const rows = inRows(buttons.filter((button) => button !== undefined));
  // Buttons need a text to stand under, and only a text can take the place of another.
  const parts: TextPart[] = toMessages(text || (rows.length || card.replaces ? "…" : ""), styles);
  const last = parts.at(-1);
  if (last) Object.assign(last, { image }, rows.length ? { markup: { inline_keyboard: rows } } : {});
  return [...parts, ...files];
}
