import { andThen } from "../../core/awaitable.js";
import type { ExecutionResult } from "../../core/contracts.js";
import type { Next, Wrap } from "../../core/inference.js";
import type { Inline } from "../../core/inline.js";
import { assertNoArguments } from "../../shared/options.js";
import { commandLabelOf } from "../commands/command-name.js";
import { namedWrap } from "../stage.js";

/** The runs of one command, or of all. Times are in milliseconds. */
export type RunCounts = Inline<{
  runs: number;
  success: number;
  cancelled: number;
  error: number;
  totalTime: number;
  maxTime: number;
}>;

/** What `Metrics` has counted. `total` includes the runs that reached no command. */
export interface MetricsSnapshot {
  total: RunCounts;
  commands: Record<string, RunCounts>;
}

const blank = (): RunCounts => ({ runs: 0, success: 0, cancelled: 0, error: 0, totalTime: 0, maxTime: 0 });

function count(counts: RunCounts, { type }: ExecutionResult, time: number): void {
  counts.runs++;
  counts[type]++;
  counts.totalTime += time;
  counts.maxTime = Math.max(counts.maxTime, time);
}

/**
 * Counts runs, outcomes and time for each command. Only registered commands get a row, so users cannot grow it.
 *
 * @example const metrics = Metrics(); pipeline.wrap(metrics); metrics.snapshot();
 */
export function Metrics(...none: []): Wrap<unknown> & { snapshot(): MetricsSnapshot } {
  assertNoArguments(none, "Metrics");
  const total = blank();
  const commands = new Map<string, RunCounts>();

  const wrap: Wrap<unknown> = (_: unknown, next: Next) => {
    const started = performance.now();
    return andThen(next(), (result) => {
      const time = performance.now() - started;
      const name = commandLabelOf(result);
      count(total, result, time);
      if (name !== undefined) {
        if (!commands.has(name)) commands.set(name, blank());
        count(commands.get(name)!, result, time);
      }
      return result;
    });
  };
  const snapshot = (): MetricsSnapshot => ({
    total: { ...total },
    commands: Object.fromEntries([...commands].map(([name, counts]) => [name, { ...counts }])),
  });
  return namedWrap("Metrics", Object.assign(wrap, { snapshot }));
}
