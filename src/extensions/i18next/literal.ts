// i18next reads `$t(...)` and its JSON options after it has filled the values in, so a value can change what they
// mean. Here the punctuation of each value is swapped for a mark until the sentence is finished.
import type { i18n, InterpolationOptions, Interpolator, TFunction, TOptions } from "i18next";

/** A noncharacter and digits, which no change of case alters. They are random, so that no text holds them. */
const MARK = `\ufdd0${Math.random().toFixed(12).slice(2)}`;
const MARKED = new RegExp(`${MARK}(\\d{5})`, "g");
/** What ends a string or a nested key, or starts one. Dots and dashes stay, as numbers and keys need them. */
// eslint-disable-next-line no-control-regex -- a control character would break the JSON of nested options
const SYNTAX = /[\0-\x1f"'\\(){},$]/g;

const mark = (character: string): string => MARK + String(character.charCodeAt(0)).padStart(5, "0");
const markAll = (text: string): string => text.replace(/[^]/g, mark);
const unmark = (text: string): string => text.replace(MARKED, (_, code) => String.fromCharCode(Number(code)));

function restore(value: unknown): unknown {
  if (typeof value === "string") return unmark(value);
  if (Array.isArray(value)) return value.map(restore);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, restore(each)]));
}

/** The steps that i18next's interpolator takes with a value, which its types leave out. */
interface Steps {
  alwaysFormat: boolean;
  format(value: unknown, format: string | undefined, ...rest: unknown[]): unknown;
  escapeValue: boolean;
  escape(text: string): string;
}

/**
 * An `interpolate` that marks every value. It does so in `format`, the one step that all of them take: `escape` is
 * skipped for `{{- name}}`. Formatters and escaping get the value without marks.
 */
function marking(
  interpolator: Interpolator & Steps,
  settings: InterpolationOptions,
): Interpolator["interpolate"] {
  const { prefix = "{{", suffix = "}}", nestingPrefix = "$t(", nestingSuffix = ")" } = settings;
  const hide = (value: unknown): string =>
    [nestingPrefix, nestingSuffix, prefix, suffix]
      .reduce((text, delimiter) => text.replaceAll(delimiter, markAll), String(value))
      .replace(SYNTAX, mark);
  const steps: Steps = {
    alwaysFormat: true,
    format(value, format, ...rest) {
      const plain = typeof value === "string" ? unmark(value) : value;
      const shown = format || interpolator.alwaysFormat ? interpolator.format(plain, format, ...rest) : plain;
      return shown === undefined || shown === null ? shown : hide(shown);
    },
    escapeValue: true,
    escape: (text) => (settings.escapeValue ? hide(interpolator.escape(unmark(text ?? ""))) : text),
  };
  const { interpolate } = interpolator;
  // A new view each time, as i18next changes the interpolator's settings between nested keys.
  return (...args) => interpolate.apply(Object.assign(Object.create(interpolator), steps), args);
}

/** A `t` for one language, in whose results the values are exactly as they were given. */
export function literalT(instance: i18n, [language, ...fallbacks]: readonly string[]): TFunction {
  const fixed = instance.getFixedT(language!);

  function t(key: unknown, ...rest: unknown[]): unknown {
    // After the key comes the options object, or a default value and perhaps then the options.
    const toOptions = instance.options.overloadTranslationOptionHandler!;
    const given = ((typeof rest[0] === "object" ? rest[0] : toOptions([key, ...rest] as string[])) ??
      {}) as TOptions;
    // Only a caller who asks for escaping in so many words gets it.
    const interpolation = { skipOnVariables: true, escapeValue: false, ...given.interpolation };
    const settings = {
      lng: given.lng ?? language,
      fallbackLng: given.fallbackLng ?? fallbacks,
      interpolation,
    };
    const options: TOptions = { ...given, ...settings };
    // With `replace`, i18next takes the options of a nested key from there, and would use the global language.
    if (typeof given.replace === "object" && given.replace) {
      options.replace = { ...settings, ...given.replace, interpolation };
    }
    // No option reaches a `{{- name}}`, so the method is swapped for the length of this synchronous call.
    const interpolator = instance.services.interpolator as Interpolator & Steps;
    const { interpolate } = interpolator;
    interpolator.interpolate = marking(interpolator, { ...instance.options.interpolation, ...interpolation });
    try {
      const result = (fixed as (key: unknown, options: object) => unknown)(key, options);
      if (!(given.returnDetails ?? instance.options.returnDetails)) return restore(result);
      return { ...(result as object), res: restore((result as { res: unknown }).res) };
    } catch (error) {
      // The instance would otherwise keep these settings for its other callers.
      interpolator.reset();
      throw error;
    } finally {
      interpolator.interpolate = interpolate;
    }
  }
  // The overloads of TFunction describe what i18next does with the same arguments.
  return Object.assign(t, fixed) as TFunction;
}
