import type { Tokens } from "./tokens.js";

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

  rest(end = this.text.length + 1): string {
    while (this.index < this.argv.length - 1 && this.end + 1 < end)
      this.end += 1 + this.argv[++this.index]!.length;
    return this.value();
  }

  fork(): Tokens {
    return Object.assign(new ArgvReader([]), this);
  }
}
