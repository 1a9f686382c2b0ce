import { codeAt, isSpace, trimPadding, wordEnd } from "../text/spacing.js";
import type { Grammar, Quote } from "./syntax.js";

/** A line of values that is read from left to right. */
export interface Tokens {
  readonly text: string;
  /** Whether a shell has split the values, so that white space inside one is part of it. */
  readonly presplit: boolean;
  position: number;
  /** Moves to the start of the next value; false at the end. */
  next(): boolean;
  /** The position that the value in progress cannot go beyond. */
  limit(): number;
  /** Reads the value at the position. */
  value(): string;
  /** Reads everything from the position on, as it was typed. */
  rest(): string;
}

/** Longer runs of backticks are text, which bounds the kinds of fence to remember. */
const MAX_FENCE = 8;

/** Reads typed text in linear time: a mark that is once found to have no closer is never searched for again. */
export class TextReader implements Tokens {
  readonly presplit = false;
  position = 0;
  private unclosed: Set<unknown> | undefined;

  constructor(
    readonly text: string,
    private readonly grammar: Grammar,
  ) {}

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
    const quoted = this.quoted();
    if (quoted !== undefined) return quoted;

    const { text, position: start } = this;
    const { delimiter } = this.grammar;
    const from = text[start] === "`" ? this.codeEnd() : start;
    if (!delimiter) return text.slice(start, (this.position = wordEnd(text, from)));
    let end = text.indexOf(delimiter, from);
    if (end < 0) end = text.length;
    while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
    return text.slice(start, (this.position = end));
  }

  rest(): string {
    const rest = trimPadding(this.text, this.position);
    this.position = this.text.length;
    return rest;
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
  private quoted(): string | undefined {
    const quotes = this.grammar.quotes.get(codeAt(this.text, this.position));
    if (!quotes) return undefined;
    for (const quote of quotes) {
      if (!this.text.startsWith(quote.open, this.position) || this.unclosed?.has(quote)) continue;
      const value = this.close(quote);
      if (value !== undefined) return value;
      (this.unclosed ??= new Set()).add(quote);
    }
    return undefined;
  }

  private close({ open, closers, marks }: Quote): string | undefined {
    const { text } = this;
    let value = "";
    let from = (marks.lastIndex = this.position + open.length);
    while (marks.test(text)) {
      const index = marks.lastIndex - 1;
      const closer = markAt(text, index, closers);
      if (closer && this.endsAt(index + closer.length)) {
        this.position = index + closer.length;
        return value + text.slice(from, index);
      }
      const escaped = text[index] === "\\" ? markAt(text, index + 1, [...closers, '"']) : undefined;
      if (escaped) {
        value += text.slice(from, index);
        from = index + 1;
        marks.lastIndex = from + escaped.length;
      }
    }
    return undefined;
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

/** The one of `marks` that stands at `index`. */
function markAt(text: string, index: number, marks: readonly string[]): string | undefined {
  for (const mark of marks) if (text.startsWith(mark, index)) return mark;
  return undefined;
}

/** Reads values that a shell has already split. Positions count in the values joined by spaces. */
export class ArgvReader implements Tokens {
  readonly text: string;
  readonly presplit = true;
  position = 0;
  private index = -1;
  private end = -1;
  private unread = false;

  constructor(private readonly argv: readonly string[]) {
    this.text = argv.join(" ");
  }

  next(): boolean {
    // A value stays next until it is read. An empty one is there to be read even though it has no length.
    if (!this.unread || (this.position === this.end && this.argv[this.index] !== "")) {
      const word = this.argv[this.index + 1];
      if (word === undefined) return false;
      this.index++;
      this.position = this.end + 1;
      this.end = this.position + word.length;
      this.unread = true;
    }
    return true;
  }

  limit(): number {
    return this.end;
  }

  value(): string {
    this.unread = false;
    return this.text.slice(this.position, (this.position = this.end));
  }

  rest(): string {
    this.index = this.argv.length;
    this.end = this.text.length;
    return this.value();
  }
}
