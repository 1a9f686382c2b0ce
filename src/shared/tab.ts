/**
 * What Tab may offer for a word. A terminal replaces the word with the start that the offers share, so several that
 * only have it inside would wipe it out; one alone can take its place.
 */
export function offersForTab(found: readonly string[], word: string): readonly string[] {
  const fold = (text: string): string => text.replace(/^"/, "").normalize("NFKC").toLowerCase();
  const continuing = found.filter((each) => fold(each).startsWith(fold(word)));
  return continuing.length || found.length > 1 ? continuing : found;
}
