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
