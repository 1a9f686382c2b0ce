/** An opening quotation mark and one that closes it. */
export type QuotePair = readonly [open: string, close: string];

/** Every opener of the first text with every closer of the second. */
export function pairsOf(openers: string, closers: string): QuotePair[] {
  return [...openers].flatMap((open) => [...closers].map((close): QuotePair => [open, close]));
}

/** The marks that are only ever quotes, as each language pairs them. Keyboards mix the double ones freely. */
export function defaultQuotes(): QuotePair[] {
  return [
    ...pairsOf('"“”„‟＂', '"“”＂'),
    ...pairsOf("«", "»"),
    ...pairsOf("»", "«»"),
    ...pairsOf("‹", "›"),
    ...pairsOf("›", "‹›"),
    ...pairsOf("‚", "‘’"),
    ...pairsOf("「｢", "」｣"),
    ...pairsOf("『", "』"),
    ...pairsOf("〝", "〞〟"),
  ];
}
