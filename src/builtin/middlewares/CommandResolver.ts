import type { Inline } from "../../core/inline.js";
import { assert, assertRegistry } from "../../shared/options.js";
import { resolveInvocation, resolveText, type Resolution } from "../matching/resolve.js";
import type { CommandSource } from "../model/command.js";
import type { Invocation } from "../model/invocation.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Inline<{
  commandName: string;
  commandArgs: string;
  invocation?: Invocation | undefined;
}>;

/**
 * Finds the command that `commandName` names, and follows the next words down its subcommands.
 *
 * @example CommandResolver(commands)
 */
export function CommandResolver<Ctx, Why>(
  registry: CommandSource<Ctx, Why>,
): BuiltInStage<Needs, Resolution<Ctx, Why>> {
  assertRegistry(registry, "CommandResolver()");
  const resolve = (ctx: Needs): Resolution => {
    if (ctx.invocation) return resolveInvocation(registry, ctx.invocation, ctx);
    const { commandName, commandArgs } = ctx;
    const split = typeof commandName === "string" && typeof commandArgs === "string";
    assert(
      split,
      "CommandResolver",
      "it needs commandName and commandArgs; add .pipe(SplitString()) before it",
    );
    return resolveText(registry, commandName, commandArgs, ctx);
  };
  return named("CommandResolver", resolve as (ctx: Needs) => Resolution<Ctx, Why>);
}
