import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { cancel, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import type { ArgValues } from "../args/values.js";
import { unparsed } from "../commands/call.js";
import { charge } from "../guards/charge.js";
import { createMemoryCooldownStore, type CooldownStore } from "../guards/cooldown-store.js";
import { CHECKS, COOLDOWN, duty, openGuards, PERMISSIONS } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { demand, demandCallbacks, demandKeys } from "../../shared/options.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Out = Proceeded | Failed | Cancelled<BuiltInReason<"cooldown">>;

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
    const early =
      unparsed(command, ctx, "Cooldown()") ?? openGuards(run, command, "Cooldown()", PERMISSIONS | CHECKS);
    if (early) return early;

    const wait = andThen(exempt?.(ctx), (excused) =>
      excused === true ? 0 : charge(store, command, ctx, run),
    );
    return andThen(wait, (retryAfter): Out => {
      if (retryAfter) return cancel("cooldown", { retryAfter });
      entry.enforced |= COOLDOWN;
      return proceed();
    });
  });
}
