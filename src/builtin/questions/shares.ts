// Keeps one user from filling a store, which would push out the questions and buttons of all others.
import type { OriginalMessage } from "./record.js";

/** What one user may have in the store: a twentieth of what the smallest built-in store holds. */
const MAX_RECORDS = 500;
const MAX_LENGTH = 400_000;
/** The users who are kept track of. Whoever floods a store is among those who wrote to it last. */
const MAX_USERS = 1000;

export const userKey = ({ platform, user }: OriginalMessage): string => `${platform} ${user?.id}`;

/** For each user, the keys that this process has written, oldest first, and the length of each record. */
export class Shares {
  readonly #byUser = new Map<string, Map<string, number>>();
  /** The records of each user that are on their way into the store, and their length together. */
  readonly #writing = new Map<string, { count: number; length: number }>();

  /** Whether a whole share of a user's is still being written. A burst would fill the store before any is removed. */
  isBusy(user: string): boolean {
    const { count = 0, length = 0 } = this.#writing.get(user) ?? {};
    return count >= MAX_RECORDS || length >= MAX_LENGTH;
  }

  /** Counts a record as being written until `written` resolves. */
  async whileWriting<Value>(user: string, length: number, written: Promise<Value>): Promise<Value> {
    const writing = this.#writing.get(user) ?? { count: 0, length: 0 };
    this.#writing.set(user, writing);
    writing.count++;
    writing.length += length;
    const value = await written;
    writing.length -= length;
    if (--writing.count === 0) this.#writing.delete(user);
    return value;
  }

  /** Notes a new record, and gives the keys of the user's oldest ones that have to make room for it. */
  add(user: string, key: string, length: number): string[] {
    const lengths = this.#byUser.get(user) ?? new Map<string, number>();
    this.#byUser.delete(user);
    this.#byUser.set(user, lengths);
    if (this.#byUser.size > MAX_USERS) this.#byUser.delete(this.#byUser.keys().next().value!);

    lengths.delete(key);
    let total = length;
    for (const each of lengths.values()) total += each;
    const surplus: string[] = [];
    for (const [oldest, each] of lengths) {
      if (lengths.size < MAX_RECORDS && total <= MAX_LENGTH) break;
      lengths.delete(oldest);
      total -= each;
      surplus.push(oldest);
    }
    lengths.set(key, length);
    return surplus;
  }
}
