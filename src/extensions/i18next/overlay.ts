import type { Catalogue } from "../../index.js";
import type { I18nContext } from "./wordings.js";

function isSame(one: Catalogue, other: Catalogue): boolean {
  const codes = Object.keys(one);
  return codes.length === Object.keys(other).length && codes.every((code) => one[code] === other[code]);
}

/**
 * Lays a language over wording that a run already has, such as that of `Replier({ messages })`, which then serves
 * for what is not translated. Copying a whole language costs more than the rest of a run, and that wording is
 * nearly always the same, so the latest result for each language is kept.
 */
export function createOverlay(): (earlier: Catalogue, wording: I18nContext) => I18nContext {
  const latest = new WeakMap<I18nContext, { earlier: Catalogue; merged: I18nContext }>();
  return (earlier, wording) => {
    const known = latest.get(wording);
    if (known && isSame(known.earlier, earlier)) return known.merged;
    const merged = { ...wording, catalogue: Object.freeze({ ...earlier, ...wording.catalogue }) };
    latest.set(wording, { earlier: { ...earlier }, merged });
    return merged;
  };
}
