// When an ES module imports a CommonJS module that throws, Node rejects the import and also a promise of its own
// that nobody can reach, which would end the process.
import { setImmediate as nextTurn } from "node:timers/promises";

/** The errors of the imports that failed in this turn of the event loop. */
const expected: unknown[] = [];
/** Other rejections, which the listener has kept from having their usual effect. */
const strangers: unknown[] = [];

function listener(reason: unknown): void {
  if (!expected.includes(reason) && process.listenerCount("unhandledRejection") === 1) strangers.push(reason);
}

/** For one turn, keeps a second rejection with the error of a failed import from ending the process. */
export async function absorbEcho(error: unknown): Promise<void> {
  if (expected.push(error) === 1) process.on("unhandledRejection", listener);
  await nextTurn();
  expected.splice(expected.indexOf(error), 1);
  if (expected.length) return;
  process.off("unhandledRejection", listener);
  for (const reason of strangers.splice(0)) void Promise.reject(reason);
}
