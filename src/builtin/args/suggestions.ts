import type { Inline } from "../../core/inline.js";
import type { Suggestion } from "../model/parameter.js";
import { foldName } from "../text/names.js";

/** What a `complete` function may give for one suggestion. */
export type Suggested = Inline<string | { value: string | number; label?: string | undefined }>;

export function toSuggestion(suggested: Suggested): Suggestion {
  const { value, label } = typeof suggested === "object" ? suggested : { value: suggested, label: undefined };
  return { value: String(value), label: label || String(value) };
}

/** The suggestions that start with what was typed, and then those that have it inside; each value once. */
export function matching(suggestions: readonly Suggestion[], typed: string): Suggestion[] {
  const wanted = foldName(typed.replace(/^"/, ""));
  // A value behind a label is an id, whose inside means nothing to the user.
  const starts = ({ value, label }: Suggestion): boolean =>
    [value, label].some((text) => foldName(text).startsWith(wanted));
  // A single letter is inside nearly everything, so it counts only at the start of a word.
  const inside = /^[ -~]$/.test(wanted) ? ` ${wanted}` : wanted;
  const ranked = [
    ...suggestions.filter(starts),
    ...suggestions.filter(({ label }) => foldName(label).includes(inside)),
  ];
  return [...new Map(ranked.map((each) => [each.value, each])).values()];
}
