import { andThen } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { toCommand } from "../commands/prepared.js";
import { guardsOf } from "../guards/ledger.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { Command, CommandDefinition } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";
import type { Unknown } from "../parsing/binding.js";
import { parseCall, type Call, type Parsed } from "../parsing/parse.js";
import { toGrammar, type Syntax } from "../parsing/syntax.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Call & { targetCommand: CommandDefinition };
type Out = Provided<{ args: ArgValues; unknowns: Unknown[] }> | Cancelled<BuiltInReason<"invalidUsage">>;

function conclude({ signatures }: Command, { args, unknowns, errors, overload }: Parsed): Out {
  const overloaded = signatures.length > 1;
  if (errors.length) return cancel("invalidUsage", overloaded ? { errors, overload } : { errors });
  return provide(overloaded ? { args, unknowns, overload } : { args, unknowns });
}

/**
 * Reads `commandArgs`, or the `invocation`, into the typed `args` of the target command.
 *
 * @example ArgParser({ delimiter: "|" })
 */
export function ArgParser(syntax: Syntax = {}): BuiltInStage<Needs, Out> {
  const grammar = toGrammar(syntax, "ArgParser()");
  return named("ArgParser", (ctx: Needs, run?: Run) => {
    const command = toCommand(ctx.targetCommand, "ArgParser");
    // Checks that passed earlier in this run were for other arguments.
    guardsOf(run, command).revoke("checks");
    return andThen(parseCall(command, ctx, grammar), (parsed) => conclude(command, parsed));
  });
}
