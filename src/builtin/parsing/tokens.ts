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
  /** Reads everything from the position on, or up to the value that starts at `end`, as it was typed. */
  rest(end?: number): string;
  /** A reader at the same position, to look ahead with. */
  fork(): Tokens;
}
