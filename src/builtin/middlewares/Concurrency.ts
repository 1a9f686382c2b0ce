import type { Awaitable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import type { Next, NoFields, Wrap } from "../../core/inference.js";
import { logError } from "../../core/notify.js";
import { cancel } from "../../core/outcome.js";
import { createMemoryConcurrencyStore, type ConcurrencyStore } from "../guards/concurrency-store.js";
import { CONCURRENCY, duty, hasSlot, holdSlot } from "../guards/ledger.js";
import { scopeKey } from "../guards/scope.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { demand, demandKeys } from "../../shared/options.js";
import { afterNext, named } from "../stage.js";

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
  demandKeys(options, "Concurrency()", ["store"]);
  const { store = createMemoryConcurrencyStore() } = options;
  demand(typeof store?.acquire === "function", "Concurrency()", "store needs acquire()");

  return named("Concurrency", (ctx: Guarded, next: Next, run: Run) => {
    const command = targetOf(ctx, "Concurrency");
    if (!duty(run, command, CONCURRENCY) || hasSlot(run, command))
      return afterNext(next, undefined, (result) => result);

    return (async () => {
      const releases: Release[] = [];
      try {
        for (const each of command.lineage) {
          if (!each.concurrency) continue;
          const release = await store.acquire(
            scopeKey(each, each.concurrency.scope, ctx),
            each.concurrency.max,
          );
          if (typeof release !== "function") return cancel("busy");
          releases.push(release);
        }
        holdSlot(run, command);
        return await next();
      } finally {
        // The guard holds only while the slot does.
        holdSlot(run, undefined);
        await free(releases);
      }
    })();
  });
}
