import { andThen, isThenable, mapInOrder } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { logError } from "../../core/notify.js";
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

/** Gives back uses that were taken at the time `takenAt`, to the windows that they were taken from. */
export function refund(store: CooldownStore, charges: readonly Charge[], takenAt: number): unknown {
  return mapInOrder(charges, ({ key, limit }) => {
    const age = performance.now() - takenAt;
    return age < limit.per ? store.refund(key, limit, age) : undefined;
  });
}

/** Takes a use for every charge and gives 0, or takes none and gives the time to wait. */
export function charge(
  store: CooldownStore,
  charges: readonly Charge[],
  run?: Run,
): number | Promise<number> {
  let taken = 0;
  // A refund that fails is logged, so that it hides neither the refusal nor the first error.
  const undo = (): unknown =>
    taken && (async () => refund(store, charges.slice(0, taken), performance.now()))().catch(logError);
  const rethrow = (error: unknown): Promise<never> =>
    andThen(undo(), () => {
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
  if (!isThenable(wait)) return wait && andThen(undo(), () => wait as number);
  // A run that was given up while the store answered will not run its command either.
  return wait.then((ms) => (ms || run?.signal.aborted ? andThen(undo(), () => ms) : 0), rethrow);
}
