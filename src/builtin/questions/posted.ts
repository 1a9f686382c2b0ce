// A line answers a question only if it was written after the question was posted. A click needs no such proof.
import type { ChatContext } from "../model/context.js";

/** What is known of a question once the platform has taken it. */
export interface Posted {
  /** The `position` of its message, if the adapter gives one. */
  readonly position?: number | undefined;
}

/** `shown` is what the host's `show` has resolved to. */
export const toPosted = (shown: unknown): Posted =>
  Number.isFinite(shown) ? { position: shown as number } : {};

/** The milliseconds by which a line may arrive before the platform confirms that the question was posted. */
export const POST_GRACE = 250;

/**
 * How long a line waits for that. With a position it can wait longer, since the positions will tell which came first.
 * Without one it does not wait for a question that is asked anew, since it may well repeat the answer to the old one.
 */
export function patienceOf({ dialogHost }: ChatContext, isAskedAnew = false): number {
  if (dialogHost?.position !== undefined) return 2000;
  return isAskedAnew ? 0 : POST_GRACE;
}

export function follows({ dialogHost }: ChatContext, { position }: Posted): boolean {
  return !(dialogHost?.position !== undefined && position !== undefined && dialogHost.position < position);
}
