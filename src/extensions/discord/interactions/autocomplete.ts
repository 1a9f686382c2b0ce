import { ApplicationCommandOptionType, type ApplicationCommandOptionChoiceData } from "discord.js";
import type { Command } from "../../../index.js";
import { parametersOf } from "../../../shared/command-tree.js";
import { within } from "../../../shared/within.js";
import type { DiscordContext } from "../context.js";
import { mayUse } from "../guards/may-use.js";
import type { Settings } from "../settings.js";
import { optionName } from "../slash/layout.js";
import { lengthOf, MAX_ITEMS, MAX_TEXT } from "../slash/limits.js";

/** Leaves a second of Discord's three for the network. Suggestions cannot be deferred. */
const DEADLINE = 2000;

async function choicesFor(
  command: Command,
  ctx: DiscordContext,
  warn: Settings["warn"],
): Promise<ApplicationCommandOptionChoiceData[]> {
  const focused = ctx.autocomplete!.options.getFocused(true);
  const parameter = parametersOf(command).find((each) => each.suggest && optionName(each) === focused.name);
  if (!parameter || !(await mayUse(command, ctx, warn))) return [];
  const typed = String(focused.value);
  // A suggestion replaces the whole text, and so could not be short enough.
  if (lengthOf(typed) > MAX_TEXT) return [];
  const partial = parameter.variadic ? typed.split(/\s/).at(-1)! : typed;
  const head = typed.slice(0, typed.length - partial.length);
  const quoted = (text: string): string =>
    parameter.variadic && /\s/.test(text) ? `"${text.replaceAll('"', '\\"')}"` : text;
  const shortened = (label: string): string =>
    lengthOf(label) > MAX_TEXT ? `${[...label].slice(0, MAX_TEXT - 1).join("")}…` : label;
  const choices = (await parameter.suggest!(partial, ctx as never))
    .filter(({ value, label }) => value.trim() && label.trim())
    .map(({ value, label }) => ({
      name: shortened(head + (label === value ? quoted(value) : label)),
      value: head + quoted(value),
    }))
    .filter(({ value }) => lengthOf(value) <= MAX_TEXT);
  if (focused.type === ApplicationCommandOptionType.String) return choices.slice(0, MAX_ITEMS);
  const whole = focused.type === ApplicationCommandOptionType.Integer;
  return choices
    .map(({ name, value }) => ({ name, value: Number(value) }))
    .filter(({ value }) => Number.isSafeInteger(whole ? value : Math.trunc(value)))
    .slice(0, MAX_ITEMS);
}

/** Answers a request for suggestions in time: with none, if they fail, are late, or are not for this user. */
export async function suggest(
  command: Command | undefined,
  ctx: DiscordContext,
  { report, warn }: Settings,
): Promise<void> {
  let choices: ApplicationCommandOptionChoiceData[] = [];
  try {
    const found = command ? await within(DEADLINE, choicesFor(command, ctx, warn)) : [];
    if (found !== "late") choices = found;
    else report(new Error(`The suggestions for "${command?.fullName}" took more than ${DEADLINE} ms.`), ctx);
  } catch (error) {
    report(error, ctx);
  }
  await ctx.autocomplete!.respond(choices);
}
