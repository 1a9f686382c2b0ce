import stringWidth from "string-width";

/**
 * The terminal columns that a line takes. string-width takes longer to load than a whole program does to run, so
 * the build loads it at its first call, and ASCII does without it.
 */
export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

/** Cuts a line to a number of terminal columns, between characters as a person sees them. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = "";
  let used = 1;
  // Segmenting is slow on a long text, of which only the start can be shown.
  for (const { segment } of new Intl.Segmenter().segment(text.slice(0, width * 32))) {
    used += widthOf(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
