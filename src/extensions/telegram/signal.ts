import type { Api } from "grammy";

/** grammY takes Node's signals, but declares those of a polyfill. */
export type Signal = NonNullable<Parameters<Api["getMe"]>[0]>;

export const toSignal = (signal: AbortSignal): Signal => signal as unknown as Signal;

/** For a lookup or the answer to a click, which do not pass through the queue. grammY would wait for 500 seconds. */
export const deadline = (): Signal => toSignal(AbortSignal.timeout(10_000));
