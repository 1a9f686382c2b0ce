import { codeAt, isSpace, trimPadding, wordEnd } from "../text/spacing.js";
import type { Grammar, Quote } from "./syntax.js";

/** A line of values that is read from left to right. */
export interface Tokens {
  readonly text: string;
  /** Whether a shell has split the values, so that white space inside one is part of it. */
  readonly presplit: boolean;
  position: number;
  /** Moves to the start of the next value, and gives its first UTF-16 unit (0 if it is empty), or -1 at the end. */
  next(): number;
  /** The position that the value in progress cannot go beyond. */
  limit(): number;
  /** Reads the value at the position. `first` saves reading again what `next` has just given. */
  value(first?: number): string;
  /** Reads everything from the position on, as it was typed. */
  rest(): string;
}

const BACKTICK = 96;
const BACKSLASH = 92;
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

  next(): number {
    const { text } = this;
    const { delimiter } = this.grammar;
    for (let { position } = this; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (isSpace(code)) continue;
      if (delimiter && text.startsWith(delimiter, position)) position += delimiter.length - 1;
      else return ((this.position = position), code);
    }
    this.position = text.length;
    return -1;
  }

  limit(): number {
    return this.text.length;
  }

  value(first = codeAt(this.text, this.position)): string {
    const { text, position: start } = this;
    const { delimiter, special } = this.grammar;
    const quoted = first > 127 || (first >= 0 && special[first]) ? this.quoted(first) : undefined;
    if (quoted !== undefined) return quoted;

    const from = first === BACKTICK ? this.codeEnd() : start;
    // The first unit is known not to be a space, unless the value is the empty one after a flag's "=".
    const known = from === start && first > 32 && first < 127 ? 1 : 0;
    if (!delimiter) return text.slice(start, (this.position = wordEnd(text, from + known)));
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
  private quoted(first: number): string | undefined {
    const { quotes } = this.grammar;
    for (let index = 0; index < quotes.length; index++) {
      const quote = quotes[index]!;
      if (!isAt(this.text, this.position, first, quote.open) || this.unclosed?.has(quote)) continue;
      const value = this.close(quote);
      if (value !== undefined) return value;
      (this.unclosed ??= new Set()).add(quote);
    }
    return undefined;
  }

  private close({ open, closers }: Quote): string | undefined {
    const { text } = this;
    const { special } = this.grammar;
    let value = "";
    let from = this.position + open.length;
    for (let index = from; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 128 && !special[code]) continue;
      const length = markAt(text, index, code, closers);
      if (length && this.endsAt(index + length)) {
        this.position = index + length;
        return value ? value + text.slice(from, index) : text.slice(from, index);
      }
      const kept =
        code === BACKSLASH &&
        (markAt(text, index + 1, codeAt(text, index + 1), closers) || (text[index + 1] === '"' ? 1 : 0));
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
    while (codeAt(text, position + size) === BACKTICK) size++;
    if (size > MAX_FENCE || this.unclosed?.has(size)) return position;
    const closer = text.indexOf("`".repeat(size), position + size);
    if (closer >= 0) return closer + size;
    (this.unclosed ??= new Set()).add(size);
    return position;
  }
}

/** Whether a mark stands at `index`, where the unit is `code`. The usual mark is one unit long. */
function isAt(text: string, index: number, code: number, mark: string): boolean {
  return code === mark.charCodeAt(0) && (mark.length === 1 || text.startsWith(mark, index));
}

/** The length of the mark that stands at `index`, or 0. */
function markAt(text: string, index: number, code: number, marks: readonly string[]): number {
  for (let each = 0; each < marks.length; each++) {
    if (isAt(text, index, code, marks[each]!)) return marks[each]!.length;
  }
  return 0;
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

  next(): number {
    // A value stays next until it is read. An empty one is there to be read even though it has no length.
    if (!this.unread || (this.position === this.end && this.argv[this.index] !== "")) {
      const word = this.argv[this.index + 1];
      if (word === undefined) return -1;
      this.index++;
      this.position = this.end + 1;
      this.end = this.position + word.length;
      this.unread = true;
    }
    return this.position < this.end ? this.text.charCodeAt(this.position) : 0;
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
