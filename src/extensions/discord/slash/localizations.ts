// Turns `meta.discord.localizations` into Discord's fields. A command without it gets none of them, so that
// publishing keeps those that are registered.
import { Locale, type LocalizationMap } from "discord.js";
import type { Command } from "../../../index.js";
import { parametersOf } from "../../../shared/command-tree.js";
import { assert, assertOptions } from "../../../shared/options.js";
import { ownerOf, settingsOf, type Translation } from "./layout.js";
import { checkedName, checkedText } from "./limits.js";

/** One of the fixed values of an option. */
export interface Choice {
  name: string;
  value: string;
  name_localizations?: LocalizationMap;
}

interface Localized {
  name_localizations?: LocalizationMap;
  description_localizations?: LocalizationMap;
}

/** A command's translations by locale, checked against what it declares. */
function translationsOf(command: Command): [string, Translation][] | undefined {
  const { localizations } = settingsOf(command);
  if (!localizations) return undefined;
  const locales: string[] = Object.values(Locale);
  const entries = Object.entries(localizations).filter(([, translation]) => translation !== undefined);
  const all = (names: readonly string[], kind: "string" | "object"): Record<string, typeof kind> =>
    Object.fromEntries(names.map((name) => [name, kind]));
  const parameters = parametersOf(command);
  const keys = parameters.map(({ name }) => name);
  for (const [locale, translation] of entries) {
    const owner = `${ownerOf(command)}, meta.discord.localizations.${locale}`;
    assert(locales.includes(locale), owner, `Discord has no such locale; use one of ${locales.join(", ")}`);
    assertOptions(translation, owner, {
      name: "string",
      description: "string",
      menu: "string",
      options: "object",
    });
    const { options = {} } = translation;
    assertOptions(options, `${owner}.options`, all(keys, "object"));
    for (const [key, option] of Object.entries(options)) {
      assertOptions(option, `${owner}.options.${key}`, {
        name: "string",
        description: "string",
        choices: "object",
      });
      const choices = parameters.flatMap((each) => (each.name === key && each.choices) || []);
      assertOptions(option.choices ?? {}, `${owner}.options.${key}.choices`, all(choices, "string"));
    }
  }
  return entries;
}

/** One text in every language that has it. Where two entries have one locale, the later wins. */
function collect<Texts>(
  entries: readonly [string, Texts][],
  pick: (texts: Texts) => string | undefined,
  check: (text: string, locale: string) => string,
): LocalizationMap {
  return Object.fromEntries(
    entries.flatMap(([locale, texts]) => {
      const text = pick(texts);
      return text === undefined ? [] : [[locale, check(text, locale)]];
    }),
  );
}

function titleIn(
  entries: readonly [string, Pick<Translation, "name" | "description">][],
  owner: string,
  of: string,
): Localized {
  return {
    name_localizations: collect(
      entries,
      ({ name }) => name,
      (text, locale) => checkedName(text.toLowerCase(), owner, `the ${locale} name${of}`),
    ),
    description_localizations: collect(
      entries,
      ({ description }) => description,
      (text, locale) => checkedText(text, owner, `the ${locale} description${of}`),
    ),
  };
}

export function titleLocalizations(command: Command): Localized {
  const entries = translationsOf(command);
  return entries ? titleIn(entries, ownerOf(command), "") : {};
}

export function menuLocalizations(command: Command): Localized {
  const entries = translationsOf(command);
  const check = (text: string, locale: string): string =>
    checkedText(text, ownerOf(command), `the ${locale} menu`, 32);
  return entries ? { name_localizations: collect(entries, ({ menu }) => menu, check) } : {};
}

/** An inherited flag is translated where it is declared, unless the subcommand translates it again. */
export function optionLocalizations(
  command: Command,
  key: string,
  choices: readonly Choice[] | undefined,
): Localized & { choices?: Choice[] } {
  const owner = ownerOf(command);
  const declares = (each: Command): boolean =>
    each === command || each.signatures.some(({ flags }) => flags.some(({ name }) => name === key));
  const sources = command.lineage.filter(declares).map(translationsOf);
  if (!sources.some(Boolean)) return {};
  const entries = sources
    .flatMap((each) => each ?? [])
    .map(([locale, { options }]): [string, NonNullable<Translation["options"]>[string]] => [
      locale,
      ownValue(options, key) ?? {},
    ]);
  const check = (text: string, locale: string): string =>
    checkedText(text, owner, `a ${locale} choice of ${key}`);
  const translated = choices?.map((choice) => ({
    ...choice,
    name_localizations: collect(entries, (texts) => ownValue(texts.choices, choice.value), check),
  }));
  return { ...titleIn(entries, owner, ` of ${key}`), ...(translated && { choices: translated }) };
}

/** A key or choice may be a word such as "constructor". */
function ownValue<Value>(record: Record<string, Value> | undefined, key: string): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}
