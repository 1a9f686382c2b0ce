import type { i18n } from "i18next";

/** A language and its script, such as "zh-Hant": what a reader needs, whatever the region. */
function writtenForm(tag: string): string | undefined {
  try {
    const { language, script } = new Intl.Locale(tag).maximize();
    return `${language}-${script}`;
  } catch {
    return undefined;
  }
}

/** The languages that an instance has resources for, or can load. */
export function languagesOf({ options, store }: i18n): string[] {
  const supported = (options.supportedLngs || []).filter((language) => language !== "cimode");
  return [...new Set([...Object.keys(store.data), ...supported])];
}

/**
 * The one of `languages` that serves a locale best: the same, one with fewer subtags, or another region's.
 * Only these reach i18next, which caches by language without limit and builds a backend's paths from it.
 */
export function bestMatch(locale: string, languages: readonly string[]): string | undefined {
  const plain = (tag: string): string => tag.toLowerCase().replaceAll("_", "-");
  const wanted = plain(locale);
  const exact = languages.find((language) => plain(language) === wanted);
  if (exact) return exact;
  const parents = languages
    .filter((language) => wanted.startsWith(`${plain(language)}-`))
    .sort((a, b) => b.length - a.length);
  const form = writtenForm(wanted);
  const readable = [...parents, ...languages].find((each) => form && writtenForm(plain(each)) === form);
  return readable ?? parents[0];
}

/** Where a key is looked for, in order: the language, its parents, the instance's fallbacks, and English. */
export function fallbackChain(instance: i18n, language: string, english: string): string[] {
  const configured: string[] = instance.services.languageUtils.toResolveHierarchy(language);
  return [...new Set([language, ...configured, english])];
}
