/** Shared by the connections of a process, since they may share a question store. */
let latest = 0;

/**
 * A position for a platform that gives none. It never repeats or goes back, and it follows the wall clock in
 * microseconds, so that it still compares after a restart.
 */
export const nextPosition = (): number => (latest = Math.max(latest + 1, Date.now() * 1000));

/** The milliseconds by which an answer may arrive before the platform confirms that its question was posted. */
const GRACE = 250;

/** Call it as a question is handed to the platform. What it returns gives the position, once the question is posted. */
export function timePost(): () => number {
  const [handedOver, startedAt] = [nextPosition(), performance.now()];
  return () => {
    const position = handedOver + Math.max(0, Math.floor(performance.now() - startedAt - GRACE)) * 1000;
    latest = Math.max(latest, position);
    return position;
  };
}
