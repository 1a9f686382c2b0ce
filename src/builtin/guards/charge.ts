import { andThen, isThenable, mapInOrder } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { assert } from "../../shared/options.js";
import type { Command } from "../model/command.js";
import type { CooldownStore } from "./cooldown-store.js";
import { scopeKey } from "./scope.js";

/** One cooldown of a call, and whose it is. */
export interface Charge {
  readonly key: string;
  readonly limit: NonNullable<Command["cooldown"]>;
}

export function chargesOf({ cooldownOwners }: Command, ctx: object): Charge[] {
  return cooldownOwners.map((owner) => ({
    key: scopeKey(owner, owner.cooldown!.scope, ctx),
    limit: owner.cooldown!,
  }));
}

/** Takes a use for every charge and gives 0, or takes none and gives the time to wait. */
export function charge(
  store: CooldownStore,
  charges: readonly Charge[],
  run?: Run,
): number | Promise<number> {
  let taken = 0;
  const refund = (): unknown =>
    mapInOrder(charges.slice(0, taken), ({ key, limit }) => store.refund(key, limit));
  const rethrow = (error: unknown): Promise<never> =>
    andThen(refund(), () => {
      throw error;
    });

  function takeNext(): number | Promise<number> {
    if (taken === charges.length) return 0;
    const { key, limit } = charges[taken]!;
    return andThen(store.take(key, limit), (wait) => {
      assert(
        typeof wait === "number" && wait >= 0,
        "Cooldown",
        "the store's take() must return milliseconds, or 0",
      );
      if (wait) return wait;
      taken++;
      return takeNext();
    });
  }

  let wait: number | Promise<number>;
  try {
    wait = takeNext();
  } catch (error) {
    return rethrow(error);
  }
  if (!isThenable(wait)) return wait && andThen(refund(), () => wait as number);
  // A run that was given up while the store answered will not run its command either.
  return wait.then((ms) => (ms || run?.signal.aborted ? andThen(refund(), () => ms) : 0), rethrow);
}
