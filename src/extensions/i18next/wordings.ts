import type { i18n, TFunction } from "i18next";
import type { Catalogue } from "../../index.js";
import { catalogueOf } from "./catalogue.js";
import { bestMatch, fallbackChain, languagesOf } from "./languages.js";
import { literalT } from "./literal.js";

/** What `I18n` provides. */
export interface I18nContext {
  /** The language that the run speaks: the instance's best match for the one asked for. */
  locale: string;
  /** i18next's `t`, fixed to that language. Values are filled in as plain text. */
  t: TFunction;
  /** The wording that `Replier`, help and checks use. */
  catalogue: Catalogue;
}

/** Gives the wording for a locale, with no promise unless something has to be loaded first. */
type Wordings = (locale: string | undefined) => I18nContext | Promise<I18nContext>;

/** How many spellings of locales are remembered with their match. Users may choose them, so there is a limit. */
const MAX_LOCALES = 1000;
/** The longest locale that is looked at; real ones are far shorter. */
const MAX_LENGTH = 64;

/** One for each instance, so that its listeners are added once however many stages are made. */
const known = /* @__PURE__ */ new WeakMap<i18n, Wordings>();

/** The wordings of an instance that is initialised. Each is built once, and again when the resources change. */
export function wordingsOf(instance: i18n): Wordings {
  if (!known.has(instance)) known.set(instance, createWordings(instance));
  return known.get(instance)!;
}

function createWordings(instance: i18n): Wordings {
  const matches = new Map<string, string | undefined>();
  const built = new Map<string, I18nContext>();
  /** By language: its loading, or `true` when that is over. */
  const loads = new Map<string, Promise<unknown> | true>();

  function forget(): void {
    matches.clear();
    built.clear();
  }
  const watch = (): void => {
    forget();
    loads.clear();
    instance.store.on("added", forget);
    instance.store.on("removed", forget);
  };
  watch();
  // A second `init` replaces the store.
  instance.on("initialized", watch);

  function match(locale: string | undefined): string | undefined {
    if (!locale || locale.length > MAX_LENGTH) return undefined;
    if (!matches.has(locale)) {
      if (matches.size >= MAX_LOCALES) matches.clear();
      matches.set(locale, bestMatch(locale, languagesOf(instance)));
    }
    return matches.get(locale);
  }

  function build(locale: string): I18nContext {
    if (!built.has(locale)) {
      const chain = fallbackChain(instance, locale, match("en") ?? "en");
      built.set(locale, { locale, t: literalT(instance, chain), catalogue: catalogueOf(instance, chain) });
    }
    return built.get(locale)!;
  }

  /** Not `loadLanguages`: it returns at once for a language on its way, and makes one wait for all the others. */
  function load(language: string): Promise<unknown> | true {
    if (!loads.has(language)) {
      const { services, options } = instance;
      const loading = new Promise((resolve) => services.backendConnector.load(language, options.ns, resolve));
      loads.set(
        language,
        loading.then(() => loads.set(language, true)),
      );
    }
    return loads.get(language)!;
  }

  return (wanted) => {
    const english = match("en") ?? "en";
    const [fallback]: string[] = instance.services.languageUtils.getFallbackCodes(
      instance.options.fallbackLng,
    );
    const locale = match(wanted) ?? match(instance.language) ?? match(fallback) ?? english;
    const { resources, partialBundledLanguages } = instance.options;
    if (!instance.modules.backend || (resources && !partialBundledLanguages)) return build(locale);
    const pending = [locale, english].map(load).filter((each) => each !== true);
    return pending.length ? Promise.all(pending).then(() => build(locale)) : build(locale);
  };
}
