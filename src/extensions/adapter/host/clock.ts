/** Shared by the connections of a process, since they may share a question store. */
let latest = 0;

/**
 * A position for a platform that gives none. It never repeats or goes back, and it follows the wall clock in
 * microseconds, so that it still compares after a restart.
 */
export const nextPosition = (): number => (latest = Math.max(latest + 1, Date.now() * 1000));
