/**
 * Counts the messages that wait in each channel. One user may fill a channel, and so a full one keeps as much room
 * again for the users who have less than a tenth of `maxQueue` in it. What answers nothing counts as one user.
 */
export class Room {
  readonly #channels = new Map<string, { total: number; byUser: Map<string | undefined, number> }>();

  constructor(private readonly maxQueue: number) {}

  total(channel: string): number {
    return this.#channels.get(channel)?.total ?? 0;
  }

  fits(channel: string, user: string | undefined, size: number): boolean {
    const { maxQueue } = this;
    if (size === 0 || this.total(channel) + size <= maxQueue) return true;
    if (size > maxQueue) return false;
    const { byUser } = this.#channels.get(channel)!;
    const own = byUser.get(user) ?? 0;
    if (own >= maxQueue / 10 || own + size > maxQueue) return false;
    // The answers of admitted commands may take a user past `maxQueue`, which must not use up the others' room.
    return [...byUser.values()].reduce((sum, count) => sum + Math.min(count, maxQueue), 0) < 2 * maxQueue;
  }

  /** Counts `size` messages until the function that it gives is called, once. */
  take(channel: string, user: string | undefined, size: number): () => void {
    const count = (change: number): void => {
      const counts = this.#channels.get(channel) ?? { total: 0, byUser: new Map() };
      const own = (counts.byUser.get(user) ?? 0) + change;
      if (own) counts.byUser.set(user, own);
      else counts.byUser.delete(user);
      if ((counts.total += change)) this.#channels.set(channel, counts);
      else this.#channels.delete(channel);
    };
    count(size);
    return () => count(-size);
  }
}
