/**
 * For a full queue: the entry that gives way to a new one of `user`. That is the newest of whoever has the most, if
 * they would still have no fewer than `user`. So one user can fill a queue, but cannot keep another out of it.
 */
export function whoGivesWay<Entry extends { readonly user: unknown }>(
  entries: Iterable<Entry>,
  user: unknown,
): Entry | undefined {
  const counts = new Map<unknown, number>();
  let found: Entry | undefined;
  let most = 0;
  for (const entry of entries) {
    const count = (counts.get(entry.user) ?? 0) + 1;
    counts.set(entry.user, count);
    if (count > most) [found, most] = [entry, count];
  }
  return most > (counts.get(user) ?? 0) + 1 ? found : undefined;
}
