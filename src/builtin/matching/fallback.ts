import { andThen, type Awaitable } from "../../core/awaitable.js";
import { compile } from "../commands/compile.js";
import type { Command, CommandDefinition } from "../model/command.js";
import type { Finder } from "./resolve.js";

/** Gives the command for a name that the registry does not have, or nothing. The name is as it was typed. */
export type Fallback<Ctx, Needs = Ctx> = (
  name: string,
  ctx: Ctx,
) => Awaitable<CommandDefinition<Needs> | undefined | null | void>;

/** A definition that is returned again is prepared only once. */
const prepared = /* @__PURE__ */ new WeakMap<object, Command>();

export function finderFor(fallback: Fallback<never, never>, ctx: unknown): Finder {
  return (name) =>
    andThen(fallback(name, ctx as never), (definition) => {
      if (!definition) return undefined;
      const command = prepared.get(definition) ?? compile(definition, undefined, true);
      prepared.set(definition, command);
      return command;
    });
}
