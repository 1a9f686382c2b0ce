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

/** A line that has a position can wait longer for that, since the positions will then tell which came first. */
export function patienceOf({ dialogHost }: ChatContext): number {
  return dialogHost?.position === undefined ? POST_GRACE : 2000;
}

export function follows({ dialogHost }: ChatContext, { position }: Posted): boolean {
  return !(dialogHost?.position !== undefined && position !== undefined && dialogHost.position < position);
}
