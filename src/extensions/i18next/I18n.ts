import type { i18n } from "i18next";
import {
  createMiddleware,
  provide,
  type BuiltInStage,
  type ChatContext,
  type Provided,
} from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import { isObject } from "../../shared/values.js";
import { createOverlay } from "./overlay.js";
import { wordingsOf, type I18nContext } from "./wordings.js";

/** Options of `I18n`. */
export interface I18nOptions<Ctx = ChatContext> {
  /** Chooses the locale of a run. If it gives nothing, `ctx.locale` is used, and then the instance's language. */
  getLocale?: ((ctx: Ctx) => string | null | undefined | PromiseLike<string | null | undefined>) | undefined;
}

type Out = Provided<I18nContext>;

/**
 * Provides `locale`, `t` and `catalogue` for the language of each run. The instance's own language is never changed.
 *
 * @example createPipeline<ChatContext>().wrap(Replier()).pipe(I18n(i18next))
 */
export function I18n<Ctx extends object = ChatContext>(
  instance: i18n,
  options: I18nOptions<Ctx> = {},
): BuiltInStage<Ctx, Provided<I18nContext>> {
  const isInstance = typeof instance?.getFixedT === "function" && typeof instance.on === "function";
  assert(
    isInstance,
    "I18n()",
    "give it an i18next instance, not the t function or the promise that init() returns",
  );
  assertOptions(options, "I18n()", { getLocale: "function" });
  const { getLocale } = options;
  const over = createOverlay();
  let initialised: Promise<unknown> | undefined;

  function speak(ctx: Pick<ChatContext, "locale" | "catalogue">, chosen: unknown): Out | Promise<Out> {
    const locale = chosen || ctx.locale || undefined;
    assert(
      locale === undefined || typeof locale === "string",
      "I18n()",
      `a locale must be a string, not ${typeof locale}`,
    );
    const finish = (wording: I18nContext): Out =>
      provide(ctx.catalogue ? over(ctx.catalogue, wording) : wording);
    if (instance.isInitialized) {
      const wording = wordingsOf(instance)(locale);
      return wording instanceof Promise ? wording.then(finish) : finish(wording);
    }
    assert(
      instance.isInitializing,
      "I18n()",
      "the instance is not initialised; call its init() before the first run",
    );
    initialised ??= new Promise((resolve) => instance.on("initialized", resolve));
    return initialised.then(() => wordingsOf(instance)(locale)).then(finish);
  }

  const stage: BuiltInStage<Ctx, Out> = (ctx) => {
    const chosen = getLocale?.(ctx);
    return isObject(chosen)
      ? Promise.resolve(chosen).then((locale) => speak(ctx, locale))
      : speak(ctx, chosen);
  };
  return createMiddleware<typeof stage>(stage, "I18n");
}
