import type { Awaitable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import type { Next, NextResult, NoFields, Wrap } from "../../core/inference.js";
import { logError } from "../../core/notify.js";
import { cancel, type Cancelled } from "../../core/outcome.js";
import { assert, assertOptions } from "../../shared/options.js";
import { createMemoryConcurrencyStore, type ConcurrencyStore } from "../guards/concurrency-store.js";
import { guardsOf } from "../guards/ledger.js";
import { scopeKey } from "../guards/scope.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import { namedWrap } from "../stage.js";

type Out = NextResult | Cancelled<BuiltInReason<"busy">>;
type Release = () => Awaitable<void>;

/** A slot that cannot be freed is logged: the command has run, and its result stands. */
async function free(releases: readonly Release[]): Promise<void> {
  await Promise.all(releases.map((release) => (async () => release())().catch(logError)));
}

/**
 * Enforces the `concurrency` of the command and its ancestors, holding a slot until the later stages end.
 *
 * @example pipeline.pipe(Checks()).wrap(Concurrency()).pipe(Executor())
 */
export function Concurrency(
  options: { store?: ConcurrencyStore | undefined } = {},
): Wrap<Guarded, NoFields, BuiltInReason<"busy">> {
  assertOptions(options, "Concurrency()", { store: "any" });
  const { store = createMemoryConcurrencyStore() } = options;
  assert(typeof store?.acquire === "function", "Concurrency()", "store needs acquire()");

  async function withSlots(command: Command, ctx: Guarded, next: Next, run: Run): Promise<Out> {
    const releases: Release[] = [];
    try {
      for (const each of command.lineage) {
        if (!each.concurrency) continue;
        const { scope, max } = each.concurrency;
        const release = await store.acquire(scopeKey(each, scope, ctx), max);
        if (typeof release !== "function") return cancel("busy");
        releases.push(release);
      }
      guardsOf(run, command).holdSlot(run);
      return await next();
    } finally {
      guardsOf(run, command).freeSlot(run);
      await free(releases);
    }
  }

  return namedWrap("Concurrency", (ctx: Guarded, next: Next, run: Run) => {
    const command = targetOf(ctx, "Concurrency");
    return guardsOf(run, command).isDue("concurrency", run) ? withSlots(command, ctx, next, run) : next();
  });
}
