import type { Run } from "../../core/contracts.js";
import { writing } from "../../core/shortcuts.js";
import type { Inline } from "../../core/inline.js";
import type { Invocation } from "../args/invocation.js";
import type { CommandSource } from "../commands/registry.js";
import { assignResolved, resolveInvocation, resolveText, type Resolution } from "../commands/resolve.js";
import { demand, demandRegistry } from "../../shared/options.js";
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
  demandRegistry(registry, "CommandResolver()");
  const resolve = (ctx: Needs, run?: Run): Resolution => {
    if (ctx.invocation) return resolveInvocation(registry, ctx.invocation, ctx);
    const { commandName, commandArgs } = ctx;
    const split = typeof commandName === "string" && typeof commandArgs === "string";
    demand(
      split,
      "CommandResolver",
      "it needs commandName and commandArgs; add .pipe(SplitString()) before it",
    );
    return writing(resolve, run, resolveText(registry, commandName, commandArgs, ctx), assignResolved);
  };
  return named("CommandResolver", resolve as (ctx: Needs) => Resolution<Ctx, Why>);
}
