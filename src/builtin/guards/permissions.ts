import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { AssumedPermissions } from "../../shared/assumed-permissions.js";
import type { Command } from "../model/command.js";

/** The permissions that the user of a run holds. */
export type GetPermissions<Ctx> = (ctx: Ctx) => Awaitable<readonly string[] | ReadonlySet<string>>;

export function heldPermissions(getPermissions: GetPermissions<never>, ctx: unknown): Awaitable<Set<string>> {
  const assumed = (ctx as AssumedPermissions | undefined)?.assumedPermissions;
  return andThen((typeof assumed === "function" ? assumed : getPermissions)(ctx as never), (held) => {
    // A string would be read letter by letter, and "posts.*" would then grant everything.
    if (typeof held !== "object" || !held || !(Symbol.iterator in held)) {
      throw new TypeError("getPermissions must return an array or a Set of permission names.");
    }
    return new Set(held);
  });
}

function isGranted(name: string, held: ReadonlySet<string>): boolean {
  for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
    if (held.has(`${name.slice(0, dot)}.*`)) return true;
  }
  return held.has(name) || held.has("*");
}

/** What a command and its ancestors ask for that `held` does not grant. */
export function missingPermissions(command: Command, held: ReadonlySet<string>): string[] {
  const needed = new Set(command.lineage.flatMap(({ permissions }) => permissions));
  return [...needed].filter((name) => !isGranted(name, held));
}
