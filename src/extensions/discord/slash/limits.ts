// Discord's limits on command definitions, checked here so that the error can name the command and the field.
import { ApplicationCommandType } from "discord.js";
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

export function checkedList<Item extends { name: string }>(
  items: Item[],
  owner: string,
  field: string,
): Item[] {
  assert(
    items.length <= MAX_ITEMS,
    owner,
    `it has ${items.length} ${field}, and Discord allows ${MAX_ITEMS}`,
  );
  const twin = items.find(({ name }, index) => items.findIndex((other) => other.name === name) < index);
  assert(!twin, owner, `two of its ${field} would be named "${twin?.name}" on Discord; rename one`);
  return items;
}

interface Sized {
  name: string;
  description?: string;
  value?: string | number;
  options?: readonly Sized[] | undefined;
  choices?: readonly Sized[] | undefined;
}

function sizeOf({ name, description = "", value = "", options = [], choices = [] }: Sized): number {
  return [...options, ...choices].reduce(
    (sum, each) => sum + sizeOf(each),
    lengthOf(name + description + value),
  );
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
