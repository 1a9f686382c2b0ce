import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { cancel, fail, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import type { ArgValues } from "../args/values.js";
import { unparsedError } from "../commands/call.js";
import {
  createMemoryCooldownStore,
  type CooldownLimit,
  type CooldownStore,
} from "../guards/cooldown-store.js";
import { CHECKS, COOLDOWN, duty, openGuards, PERMISSIONS } from "../guards/ledger.js";
import { scopeKey } from "../guards/scope.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { demand, demandCallbacks, demandKeys } from "../options.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Out = Proceeded | Failed | Cancelled<BuiltInReason<"cooldown">>;
type Charge = readonly [key: string, limit: CooldownLimit];

function take(store: CooldownStore, [key, limit]: Charge): number | Promise<number> {
  return andThen(store.take(key, limit), (wait) => {
    demand(
      typeof wait === "number" && wait >= 0,
      "Cooldown",
      "the store's take() must return milliseconds, or 0",
    );
    return wait;
  });
}

/** Takes a use from every cooldown of a lineage, or from none. */
async function takeAll(store: CooldownStore, charges: readonly Charge[]): Promise<number> {
  const taken: Charge[] = [];
  try {
    for (const charge of charges) {
      const wait = await take(store, charge);
      if (wait) return wait;
      taken.push(charge);
    }
    return 0;
  } finally {
    if (taken.length < charges.length) for (const [key, limit] of taken) await store.refund(key, limit);
  }
}

/**
 * Enforces the `cooldown` of the command and its ancestors, once a run. It goes after `ArgParser`,
 * `Permissions` and `Checks`, so that a call which they refuse costs nothing.
 *
 * @example Cooldown({ exempt: (ctx: ChatContext) => ctx.user.id === ownerId })
 */
export function Cooldown<Ctx = unknown>(
  options: {
    store?: CooldownStore | undefined;
    exempt?: ((ctx: Ctx) => Awaitable<boolean>) | undefined;
  } = {},
): BuiltInStage<Needs & Ctx, Out> {
  demandKeys(options, "Cooldown()", ["store", "exempt"]);
  demandCallbacks(options, "Cooldown()", ["exempt"]);
  const { store = createMemoryCooldownStore(), exempt } = options;
  demand(
    typeof store?.take === "function" && typeof store.refund === "function",
    "Cooldown()",
    "store needs take() and refund()",
  );

  return named("Cooldown", (ctx: Needs & Ctx, run?: Run) => {
    const command = targetOf(ctx, "Cooldown");
    const entry = duty(run, command, COOLDOWN);
    if (!entry || entry.enforced & COOLDOWN) return proceed();
    const unparsed = unparsedError(command, ctx, "Cooldown()");
    const early = unparsed ? fail(unparsed) : openGuards(run, command, "Cooldown()", PERMISSIONS | CHECKS);
    if (early) return early;

    const wait = andThen(exempt?.(ctx), (excused): number | Promise<number> => {
      if (excused === true) return 0;
      const charges = command.lineage.flatMap((each): Charge[] =>
        each.cooldown ? [[scopeKey(each, each.cooldown.scope, ctx), each.cooldown]] : [],
      );
      return charges.length === 1 ? take(store, charges[0]!) : takeAll(store, charges);
    });
    return andThen(wait, (retryAfter): Out => {
      if (retryAfter) return cancel("cooldown", { retryAfter });
      entry.enforced |= COOLDOWN;
      return proceed();
    });
  });
}
