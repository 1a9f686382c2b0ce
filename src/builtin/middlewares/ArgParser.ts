import type { Run } from "../../core/contracts.js";
import { andThen } from "../../core/awaitable.js";
import { cancel, provideFixed, type Cancelled, type Provided } from "../../core/outcome.js";
import { writing } from "../../core/shortcuts.js";
import type { Unknown } from "../args/binding.js";
import { parseCall, type Call, type Parsed } from "../args/parse.js";
import { toGrammar, type Syntax } from "../args/syntax.js";
import type { ArgValues } from "../args/values.js";
import { toCommand } from "../commands/prepared.js";
import type { CommandDefinition } from "../commands/definition.js";
import { CHECKS, revoke } from "../guards/ledger.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Call & { targetCommand: CommandDefinition };
type Out = Provided<{ args: ArgValues; unknowns: Unknown[] }> | Cancelled<BuiltInReason<"invalidUsage">>;

function conclude({ args, unknowns, errors }: Parsed): Out {
  return errors.length ? cancel("invalidUsage", { errors }) : provideFixed({ args, unknowns });
}

function concludeOverloaded({ args, unknowns, errors, overload }: Parsed): Out {
  return errors.length
    ? cancel("invalidUsage", { errors, overload })
    : provideFixed({ args, unknowns, overload });
}

function assign(ctx: Parsed, fields: Parsed): void {
  ctx.args = fields.args;
  ctx.unknowns = fields.unknowns;
}

/**
 * Reads `commandArgs`, or the `invocation`, into the typed `args` of the target command.
 *
 * @example ArgParser({ delimiter: "|" })
 */
export function ArgParser(syntax: Syntax = {}): BuiltInStage<Needs, Out> {
  const grammar = toGrammar(syntax, "ArgParser()");
  const stage = (ctx: Needs, run?: Run): Out | Promise<Out> => {
    const command = toCommand(ctx.targetCommand, "ArgParser");
    revoke(run, command, CHECKS);
    const parsed = parseCall(command, ctx, grammar);
    if (command.signatures.length > 1) return andThen(parsed, concludeOverloaded);
    return parsed instanceof Promise
      ? parsed.then(conclude)
      : writing(stage, run, conclude(parsed as Parsed), assign);
  };
  return named("ArgParser", stage);
}
