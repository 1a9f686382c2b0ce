// i18next reads `$t(...)` and its JSON options after it has filled the values in, so a value can change what they
// mean. Here the punctuation of each value is swapped for a mark until the sentence is finished.
import type { i18n, TFunction, TOptions } from "i18next";

/** A noncharacter and digits, which no change of case alters. They are random, so that no text holds them. */
const MARK = `\ufdd0${Math.random().toFixed(12).slice(2)}`;
const MARKED = new RegExp(`${MARK}(\\d{5})`, "g");
/** What ends a string or a nested key, or starts one. Dots and dashes stay, as numbers and keys need them. */
// eslint-disable-next-line no-control-regex -- a control character would break the JSON of nested options
const SYNTAX = /[\0-\x1f"'\\(){},$]/g;

const mark = (character: string): string => MARK + String(character.charCodeAt(0)).padStart(5, "0");

function restore(value: unknown): unknown {
  if (typeof value === "string") return value.replace(MARKED, (_, code) => String.fromCharCode(Number(code)));
  if (Array.isArray(value)) return value.map(restore);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, restore(each)]));
}

/** A `t` for one language, in whose results the values are exactly as they were given. */
export function literalT(instance: i18n, [language, ...fallbacks]: readonly string[]): TFunction {
  const fixed = instance.getFixedT(language!);
  const { prefix = "{{", nestingPrefix = "$t(" } = instance.options.interpolation ?? {};
  const hide = (opener: string): string => opener.replace(/[^]/g, mark);
  const hideOpeners = (text: string): string => text.replaceAll(nestingPrefix, hide).replaceAll(prefix, hide);
  const escape = (value: unknown): string => hideOpeners(String(value)).replace(SYNTAX, mark);

  /** `{{- name}}` is filled in without `escape`. */
  const shielded = (values: object): TOptions =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [
        name,
        typeof value === "string" && !name.startsWith("defaultValue") ? hideOpeners(value) : value,
      ]),
    );

  function t(key: unknown, ...rest: unknown[]): unknown {
    // After the key comes the options object, or a default value and perhaps then the options.
    const toOptions = instance.options.overloadTranslationOptionHandler!;
    const given = ((typeof rest[0] === "object" ? rest[0] : toOptions([key, ...rest] as string[])) ??
      {}) as TOptions;
    // A caller who asks for escaping in so many words gets the instance's own.
    const ours = given.interpolation?.escapeValue ? {} : { escapeValue: true, escape };
    const settings = {
      lng: given.lng ?? language,
      fallbackLng: given.fallbackLng ?? fallbacks,
      interpolation: { skipOnVariables: true, ...ours, ...given.interpolation },
    };
    const options = { ...shielded(given), ...settings };
    // With `replace`, i18next takes the options of a nested key from there, and would use the global language.
    if (typeof given.replace === "object" && given.replace) {
      options.replace = { ...settings, ...shielded(given.replace), interpolation: settings.interpolation };
    }
    try {
      const result = (fixed as (key: unknown, options: object) => unknown)(key, options);
      if (!(given.returnDetails ?? instance.options.returnDetails)) return restore(result);
      return { ...(result as object), res: restore((result as { res: unknown }).res) };
    } catch (error) {
      // The instance would otherwise keep these settings for its other callers.
      instance.services.interpolator.reset();
      throw error;
    }
  }
  // The overloads of TFunction describe what i18next does with the same arguments.
  return Object.assign(t, fixed) as TFunction;
}
