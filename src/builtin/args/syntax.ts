import { demand, demandKeys, isStringList } from "../../shared/options.js";

/** How arguments are written. Each mark may be several characters long. */
export interface Syntax {
  /** The `[open, close]` pairs that group words. */
  quotes?: readonly (readonly [string, string])[] | undefined;
  /** What separates values; white space by default. */
  delimiter?: string | undefined;
  /** What a flag starts with; by default `--`, or `-` for letters. */
  flagPrefix?: string | undefined;
  /** `collect` puts surplus values and flags in `unknowns`; `reject` refuses them for every command. */
  unknown?: "collect" | "reject" | undefined;
}

/** An opening mark and the marks that close it. */
export interface Quote {
  readonly open: string;
  readonly closers: readonly string[];
}

/** A checked `Syntax`. */
export interface Grammar extends Omit<Syntax, "quotes"> {
  /** The longest opening mark first. */
  readonly quotes: readonly Quote[];
  /** By ASCII code: whether it starts a quotation mark or an escape. Most characters need no closer look. */
  readonly special: Uint8Array;
}

const DOUBLE_QUOTES = ['"', "“", "”"];

function defaultQuotes(): Quote[] {
  return [
    ...[...DOUBLE_QUOTES, "„"].map((open) => ({ open, closers: DOUBLE_QUOTES })),
    { open: "«", closers: ["»"] },
    { open: "「", closers: ["」"] },
  ];
}

const isMark = (mark: unknown): boolean => typeof mark === "string" && /^\S+$/.test(mark);

export function toGrammar(syntax: Syntax, owner: string): Grammar {
  demandKeys(syntax, owner, ["quotes", "delimiter", "flagPrefix", "unknown"]);
  const { quotes: pairs, delimiter, flagPrefix, unknown } = syntax;
  const isPair = (pair: unknown): boolean => isStringList(pair) && pair.length === 2 && pair.every(isMark);
  const pairsValid = pairs === undefined || (Array.isArray(pairs) && pairs.every(isPair));
  demand(pairsValid, owner, 'quotes must be a list of pairs such as [["(", ")"]]');
  const delimiterValid = delimiter === undefined || (typeof delimiter === "string" && delimiter);
  demand(delimiterValid, owner, "delimiter must be a text that is not empty");
  demand(flagPrefix === undefined || isMark(flagPrefix), owner, "flagPrefix must be a text without spaces");
  demand([undefined, "collect", "reject"].includes(unknown), owner, 'unknown must be "collect" or "reject"');

  const quotes = pairs
    ? [...new Set(pairs.map(([open]) => open))]
        .sort((a, b) => b.length - a.length)
        .map((open) => ({ open, closers: pairs.flatMap((pair) => (pair[0] === open ? pair[1] : [])) }))
    : defaultQuotes();
  const marks = ["\\", ...quotes.flatMap(({ open, closers }) => [open, ...closers])];
  return {
    quotes,
    special: new Uint8Array(128).map((_, code) => Number(marks.some((mark) => mark.charCodeAt(0) === code))),
    // Space around a delimiter is dropped anyway, so ", " also separates "a,b".
    delimiter: delimiter === " " ? undefined : delimiter?.trim() || delimiter,
    flagPrefix: flagPrefix === "--" ? undefined : flagPrefix,
    unknown,
  };
}
