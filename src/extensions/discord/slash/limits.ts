// Discord's limits on command definitions, checked here so that the error can name the command and the field.
import { ApplicationCommandType, type LocalizationMap } from "discord.js";
import { assert } from "../../../shared/options.js";

/** For options, subcommands, choices and suggestions alike. */
export const MAX_ITEMS = 25;
/** For descriptions, choices and suggestions. */
export const MAX_TEXT = 100;
const MAX_TOTAL = 8000;
const NAME = /^[-_'\p{L}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u;

/** Discord counts code points. */
export function lengthOf(text: string): number {
  return [...text].length;
}

export function checkedName(name: string, owner: string, field: string): string {
  const fix = `${field} must be 1 to 32 letters, digits, - or _ for Discord, not "${name}"; rename it, or set meta: { discord: { slash: false } }`;
  assert(NAME.test(name), owner, fix);
  return name;
}

export function checkedText(text: string, owner: string, field: string, max = MAX_TEXT): string {
  // Discord trims what it stores, and a definition that differs from that would be published at every start.
  const trimmed = text.trim();
  const length = lengthOf(trimmed);
  assert(length && length <= max, owner, `${field} has ${length} characters, and Discord allows 1 to ${max}`);
  return trimmed;
}

interface Named {
  name: string;
  name_localizations?: LocalizationMap | null | undefined;
}

/** A name that two items have, in one language or as the default of one and a translation of the other. */
function sharedName(items: readonly Named[]): string | undefined {
  for (const [index, { name, name_localizations: translated }] of items.entries()) {
    const others = items.toSpliced(index, 1);
    if (others.some((other) => other.name === name)) return name;
    for (const [locale, text] of Object.entries(translated ?? {}) as [keyof LocalizationMap, string][])
      if (others.some((other) => other.name === text || other.name_localizations?.[locale] === text))
        return text;
  }
  return undefined;
}

export function checkedList<Item extends Named>(items: Item[], owner: string, field: string): Item[] {
  assert(
    items.length <= MAX_ITEMS,
    owner,
    `it has ${items.length} ${field}, and Discord allows ${MAX_ITEMS}`,
  );
  const twin = sharedName(items);
  assert(!twin, owner, `two of its ${field} would be named "${twin}" on Discord; rename one`);
  return items;
}

interface Sized extends Named {
  description?: string;
  description_localizations?: LocalizationMap | null | undefined;
  value?: string | number;
  options?: readonly Sized[] | undefined;
  choices?: readonly Sized[] | undefined;
}

/** Of a text and its translations, Discord counts the longest. */
function sizeOf(node: Sized): number {
  const { name, description = "", value = "", options = [], choices = [] } = node;
  const longest = (text: string, translated: LocalizationMap | null | undefined): number =>
    Math.max(...[text, ...Object.values(translated ?? {})].map((each) => lengthOf(each ?? "")));
  const own = longest(name, node.name_localizations) + longest(description, node.description_localizations);
  return [...options, ...choices].reduce((sum, each) => sum + sizeOf(each), own + lengthOf(String(value)));
}

export function checkSize(definition: Sized, owner: string): void {
  const size = sizeOf(definition);
  const fix = `its names, descriptions and choices have ${size} characters in all, and Discord allows ${MAX_TOTAL}`;
  assert(size <= MAX_TOTAL, owner, fix);
}

export function checkCounts(
  definitions: readonly { name: string; type?: number | undefined }[],
  owner: string,
): void {
  for (const [type, max, kind] of [
    [ApplicationCommandType.ChatInput, 100, "slash commands"],
    [ApplicationCommandType.User, 15, "user menu entries"],
    [ApplicationCommandType.Message, 15, "message menu entries"],
  ] as const) {
    const names = definitions.flatMap((each) => (each.type === type ? each.name : []));
    const fix = `there are ${names.length} ${kind} and Discord allows ${max}; the first too many is "${names[max]}"`;
    assert(names.length <= max, owner, fix);
    const twin = names.find((name, index) => names.indexOf(name) < index);
    assert(twin === undefined, owner, `two ${kind} are named "${twin}"; rename one`);
  }
}
