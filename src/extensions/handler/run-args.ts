// Keeps `runArgs` in step with the executor context, which a middleware may change after `parseUsages`.
import type { ExecutorContext } from "./contracts.js";

/** What `buildArguments` last returned, and what it had to go by. */
export interface Built {
  readonly from: readonly unknown[];
  readonly runArgs: readonly unknown[];
}

const inputsOf = ({ ctx, command, args }: ExecutorContext): unknown[] => [ctx, command, args].concat(args);

/** Whether two lists have the very same items. */
export const same = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((each, index) => Object.is(each, b[index]));

/** Sets `runArgs`, unless nothing has changed since the `last` time. What a middleware has put in them stays. */
export function updateRunArgs(
  execution: ExecutorContext,
  build: (execution: ExecutorContext) => unknown,
  last?: Built,
): Built {
  if (last && same(last.from, inputsOf(execution))) return last;
  const current = execution.runArgs;
  const fresh = build(execution);
  if (!Array.isArray(fresh)) throw new TypeError("buildArguments must return an array, such as [ctx, args].");
  execution.runArgs =
    last && !same(last.runArgs, current)
      ? current.map((each, index) => (Object.is(each, last.runArgs[index]) ? fresh[index] : each))
      : fresh;
  return { from: inputsOf(execution), runArgs: [...fresh] };
}
