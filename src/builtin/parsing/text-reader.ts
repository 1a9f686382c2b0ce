import { codeAt, isSpace, trimPadding, wordEnd } from "../text/spacing.js";
import type { Grammar, Quote, Quotes } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** Longer runs of backticks are text, which bounds the kinds of fence to remember. */
const MAX_FENCE = 8;

const BACKTICK = 0x60;
const UNSPACED_QUOTES = ["「", "『"];

/** Reads typed text in linear time: a mark that is once found to have no closer is never searched for again. */
export class TextReader implements Tokens {
  readonly presplit = false;
  position = 0;
  /** The quotes, nested quotes and fences that were searched for in vain. */
  private unclosed: Set<unknown> | undefined;
  private readonly quotes: Quotes;

  constructor(
    readonly text: string,
    private readonly grammar: Grammar,
    /** Whether doubtful quotes count, and a value may follow a closing quote, or a mention, with no space. */
    private readonly loose = false,
  ) {
    this.quotes = grammar.quotes(loose);
  }

  next(): boolean {
    const { text } = this;
    const { delimiter } = this.grammar;
    while (this.position < text.length) {
      if (isSpace(text.charCodeAt(this.position))) this.position++;
      else if (delimiter && text.startsWith(delimiter, this.position)) this.position += delimiter.length;
      else return true;
    }
    return false;
  }

  limit(): number {
    return this.text.length;
  }

  value(): string {
    const { text, position: start } = this;
    const first = codeAt(text, start);
    const quotes = this.quotes.get(first);
    const quoted = quotes && this.quoted(quotes);
    if (quoted !== undefined) return quoted;

    const { delimiter } = this.grammar;
    const mention = this.loose && !delimiter ? this.mention() : undefined;
    if (mention) return mention;
    const from = first === BACKTICK ? this.codeEnd() : start;
    this.position = delimiter ? fieldEnd(text, start, from, delimiter) : wordEnd(text, from);
    return text.slice(start, this.position);
  }

  rest(end = this.text.length): string {
    const rest = trimPadding(this.text.slice(0, end), this.position);
    this.position = end;
    return rest;
  }

  fork(): Tokens {
    this.unclosed ??= new Set();
    return Object.assign(new TextReader(this.text, this.grammar, this.loose), this);
  }

  /** The mention at the position, if the next value follows it with no space. */
  private mention(): string | undefined {
    const found = /^(<[@#][!&]?\w+>)[,;]?(?=<[@#]|\w)/.exec(
      this.text.slice(this.position, this.position + 64),
    );
    if (found) this.position += found[0].length;
    return found?.[1];
  }

  /** Whether a value can end at `index`. */
  private endsAt(index: number): boolean {
    const { text } = this;
    const { delimiter } = this.grammar;
    if (!delimiter) return index >= text.length || isSpace(text.charCodeAt(index));
    while (!text.startsWith(delimiter, index) && isSpace(codeAt(text, index))) index++;
    return index >= text.length || text.startsWith(delimiter, index);
  }

  /** The text between the quotes that open at the position, if they also close. */
  private quoted(quotes: readonly Quote[]): string | undefined {
    for (const quote of quotes) {
      if (!standsAt(this.text, this.position, quote.open)) continue;
      // Quotes inside it are paired off if they all close, and are text if they do not.
      const value = this.close(quote, true) ?? this.close(quote, false) ?? this.closeUnspaced(quote);
      if (value !== undefined) return quote.padded ? trimPadding(value) : value;
    }
    return undefined;
  }

  private close(quote: Quote, nesting: boolean): string | undefined {
    const { open, closers, innerOpeners, marks } = quote;
    const search = nesting ? innerOpeners : closers;
    if (this.unclosed?.has(search)) return undefined;
    const { text } = this;
    const start = this.position + open.length;
    let value = "";
    let from = start;
    let depth = 0;
    for (marks.lastIndex = start; marks.test(text);) {
      const index = marks.lastIndex - 1;
      const closer = markAt(text, index, closers);
      const end = closer && !depth ? this.endAfter(closer, index) : undefined;
      if (end !== undefined) {
        this.position = end;
        return value + text.slice(from, index);
      }
      const opener = nesting && markAt(text, index, innerOpeners);
      if (opener && (!closer || startsWord(text, index, start))) depth++;
      else if (closer && depth) depth--;
      else if (text[index] === "\\") {
        const escaped = markAt(text, index + 1, [...closers, '"']);
        if (!escaped) continue;
        value += text.slice(from, index);
        from = index + 1;
        marks.lastIndex = from + escaped.length;
      }
    }
    (this.unclosed ??= new Set()).add(search);
    return undefined;
  }

  /** Chinese and Japanese put no space after a quote. With none inside it either, the whole is one word. */
  private closeUnspaced(quote: Quote): string | undefined {
    const { text } = this;
    if (!UNSPACED_QUOTES.includes(quote.open) || this.unclosed?.has(quote)) return undefined;
    const start = this.position + 1;
    let end = start;
    while (end < text.length && !markAt(text, end, quote.closers)) end++;
    if (end === text.length) (this.unclosed ??= new Set()).add(quote);
    if (end === text.length || !/\s/.test(text.slice(start, end))) return undefined;
    this.position = end + 1;
    return text.slice(start, end);
  }

  /** Where the next value may start if the closer at `index` ends this one. */
  private endAfter(closer: string, index: number): number | undefined {
    const end = index + closer.length;
    if (this.endsAt(end)) return end;
    if (!this.loose) return undefined;
    if (",，、".includes(this.text[end]!)) return end + 1;
    return codeAt(this.text, end) >= 0x3000 || closer >= "\u3000" || this.text[end] === "“" ? end : undefined;
  }

  /** Where the code that opens at the position ends, or the position itself if it never closes. */
  private codeEnd(): number {
    const { text, position } = this;
    let size = 1;
    while (text[position + size] === "`") size++;
    if (size > MAX_FENCE || this.unclosed?.has(size)) return position;
    const closer = text.indexOf("`".repeat(size), position + size);
    if (closer >= 0) return closer + size;
    (this.unclosed ??= new Set()).add(size);
    return position;
  }
}

/** Where the value that begins at `start` ends: before the first delimiter at or after `from`, and the space before that. */
function fieldEnd(text: string, start: number, from: number, delimiter: string): number {
  let end = text.indexOf(delimiter, from);
  if (end < 0) end = text.length;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return end;
}

/** Nearly every mark is one character, and comparing that is quicker than `startsWith`. */
const standsAt = (text: string, index: number, mark: string): boolean =>
  mark.length === 1 ? text.charCodeAt(index) === mark.charCodeAt(0) : text.startsWith(mark, index);

/** The one of `marks` that stands at `index`. */
function markAt(text: string, index: number, marks: readonly string[]): string | undefined {
  for (const mark of marks) if (standsAt(text, index, mark)) return mark;
  return undefined;
}

/** Whether the mark at `index` has a space before it, or the start of the quoted text, and none after it. */
function startsWord(text: string, index: number, start: number): boolean {
  const followed = index + 1 < text.length && !isSpace(text.charCodeAt(index + 1));
  return followed && (index === start || isSpace(text.charCodeAt(index - 1)));
}
