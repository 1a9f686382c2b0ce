import type { i18n } from "i18next";
import type { Catalogue } from "../../index.js";
import { literalT } from "./literal.js";
import { createWordWait, type WordWait } from "./wait.js";

/** The namespace whose keys are the codes of the catalogue. */
const NAMESPACE = "pipecmd";
const PLURAL_FORMS = ["zero", "one", "two", "few", "many", "other"];

/** The path to each sentence of a bundle. An empty one is how translation tools mark work still to do. */
function pathsIn(bundle: unknown, path: string[] = []): string[][] {
  if (typeof bundle === "string") return bundle ? [path] : [];
  return Object.entries(bundle ?? {}).flatMap(([key, value]) => pathsIn(value, [...path, key]));
}

/**
 * The catalogue of a language. It is a plain record of just the codes that are translated, so that it can be
 * spread over other wording without hiding any.
 */
export function catalogueOf(instance: i18n, chain: readonly string[]): Catalogue {
  const { keySeparator, nsSeparator, pluralSeparator = "_" } = instance.options;
  // English is built in, so it is complete: a fallback language must not speak in its place.
  const languages = chain.filter((each, index) => isEnglish(each) || !chain.slice(0, index).some(isEnglish));
  const t = literalT(instance, languages) as (key: string, options: object) => string;

  const withoutForm = (name: string): string => {
    const form = PLURAL_FORMS.find((each) => name.endsWith(pluralSeparator + each));
    return form ? name.slice(0, -(pluralSeparator + form).length) : name;
  };
  const pathsOf = (language: string): string[][] => pathsIn(instance.store.data[language]?.[NAMESPACE]);
  let wordWait: WordWait | undefined;
  /** A cooldown's wait, in the language that has the sentence: a fallback's sentence gets that language's units. */
  function waitIn(seconds: unknown): ReturnType<WordWait> | undefined {
    if (typeof seconds !== "number" || !Number.isFinite(seconds) || seconds < 1) return undefined;
    const hasSentence = (language: string): boolean =>
      pathsOf(language).some((path) => withoutForm(path.join(".")) === "cooldown");
    return (wordWait ??= createWordWait(languages.find(hasSentence)!))(seconds);
  }
  const entry = (code: string, key: string): [string, Catalogue[string]] => [
    code,
    (params) => {
      const count = [params.count, params.seconds].find((each) => typeof each === "number");
      const where = {
        ns: NAMESPACE,
        lngs: languages,
        count,
        ...(nsSeparator && key.includes(nsSeparator) && { nsSeparator: false as const }),
      };
      if (!instance.exists(key, { ...where, lng: languages[0], returnObjects: false })) return undefined;
      // In `replace`, a value named like one of i18next's options is still only a value.
      const replace = { ns: NAMESPACE, count, ...params, ...(code === "cooldown" && waitIn(params.seconds)) };
      return t(key, { ...where, replace, returnDetails: false }) || undefined;
    },
  ];

  const paths = languages.flatMap(pathsOf);
  const entries = paths.flatMap((path) => {
    const [code, key] = [path.join("."), path.join(keySeparator || ".")];
    return [entry(code, key), entry(withoutForm(code), withoutForm(key))];
  });
  return Object.freeze(Object.fromEntries(entries));
}

function isEnglish(language: string): boolean {
  return /^en(?:$|[-_])/i.test(language);
}
