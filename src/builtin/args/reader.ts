import { isSpace, trimPadding, wordEnd } from "../text/spacing.js";
import type { Grammar, Quote } from "./syntax.js";

/** A line of values that is read from left to right. */
export interface Tokens {
  readonly text: string;
  position: number;
  /** Moves to the start of the next value; false at the end of the line. */
  more(): boolean;
  /** Whether the value in progress ends at `index`. */
  endsAt(index: number): boolean;
  /** Reads the value at the position. */
  value(): string;
  /** Reads everything from the position on, as it was typed. */
  rest(): string;
}

const BACKTICK = 96;
const BACKSLASH = 92;
/** Longer runs of backticks are text, which bounds the kinds of fence to remember. */
const MAX_FENCE = 8;

/** Reads typed text in linear time: a mark that is once found to have no closer is never searched for again. */
export class TextReader implements Tokens {
  position = 0;
  private unclosed: Set<unknown> | undefined;

  constructor(
    readonly text: string,
    private readonly grammar: Grammar,
  ) {}

  more(): boolean {
    const { text } = this;
    const { delimiter } = this.grammar;
    for (;;) {
      if (isSpace(text.charCodeAt(this.position))) this.position++;
      else if (delimiter && text.startsWith(delimiter, this.position)) this.position += delimiter.length;
      else return this.position < text.length;
    }
  }

  endsAt(index: number): boolean {
    const { text } = this;
    const { delimiter } = this.grammar;
    if (!delimiter) return index >= text.length || isSpace(text.charCodeAt(index));
    while (!text.startsWith(delimiter, index) && isSpace(text.charCodeAt(index))) index++;
    return index >= text.length || text.startsWith(delimiter, index);
  }

  value(): string {
    const { text, position: start } = this;
    const { delimiter, openers } = this.grammar;
    const quoted = openers.includes(text.charAt(start)) ? this.quoted() : undefined;
    if (quoted !== undefined) return quoted;

    const from = text.charCodeAt(start) === BACKTICK ? this.codeEnd() : start;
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

  /** The text between the quotes that open at the position, if they also close. */
  private quoted(): string | undefined {
    for (const quote of this.grammar.quotes) {
      if (!this.text.startsWith(quote.open, this.position) || this.unclosed?.has(quote)) continue;
      const value = this.close(quote);
      if (value !== undefined) return value;
      (this.unclosed ??= new Set()).add(quote);
    }
    return undefined;
  }

  private close({ open, closers }: Quote): string | undefined {
    const { text } = this;
    let value = "";
    let from = this.position + open.length;
    for (let index = from; index < text.length; index++) {
      const escaped = text.charCodeAt(index) === BACKSLASH;
      const length = markAt(text, index, closers);
      if (length && this.endsAt(index + length)) {
        this.position = index + length;
        return value + text.slice(from, index);
      }
      const kept = escaped && (markAt(text, index + 1, closers) || (text[index + 1] === '"' ? 1 : 0));
      if (kept) {
        value += text.slice(from, index);
        from = index + 1;
        index += kept;
      }
    }
    return undefined;
  }

  /** Where the code that opens at the position ends, or the position itself if it never closes. */
  private codeEnd(): number {
    const { text, position } = this;
    let size = 1;
    while (text.charCodeAt(position + size) === BACKTICK) size++;
    if (size > MAX_FENCE || this.unclosed?.has(size)) return position;
    const closer = text.indexOf("`".repeat(size), position + size);
    if (closer >= 0) return closer + size;
    (this.unclosed ??= new Set()).add(size);
    return position;
  }
}

/** The length of the mark that stands at `index`, or 0. */
function markAt(text: string, index: number, marks: readonly string[]): number {
  const code = text.charCodeAt(index);
  for (const mark of marks) {
    if (mark.charCodeAt(0) === code && text.startsWith(mark, index)) return mark.length;
  }
  return 0;
}

/** Reads values that a shell has already split. Positions count in the values joined by spaces. */
export class ArgvReader implements Tokens {
  readonly text: string;
  position = 0;
  private index = -1;
  private end = -1;
  private unread = false;

  constructor(private readonly argv: readonly string[]) {
    this.text = argv.join(" ");
  }

  more(): boolean {
    if (this.unread && this.position < this.end) return true;
    // An empty value is there to be read even though it has no length.
    if (this.unread && this.argv[this.index] === "") return true;
    const next = this.argv[this.index + 1];
    if (next === undefined) return false;
    this.index++;
    this.position = this.end + 1;
    this.end = this.position + next.length;
    return (this.unread = true);
  }

  endsAt(index: number): boolean {
    return index >= this.end;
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
