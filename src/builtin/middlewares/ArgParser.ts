import { andThen } from "../../core/awaitable.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import type { Unknown } from "../args/binding.js";
import { parseCall, type Call, type Parsed } from "../args/parse.js";
import { toGrammar, type Syntax } from "../args/syntax.js";
import type { ArgValues } from "../args/values.js";
import { toCommand } from "../commands/prepared.js";
import type { CommandDefinition } from "../commands/definition.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Call & { targetCommand: CommandDefinition };
type Out = Provided<{ args: ArgValues; unknowns: Unknown[] }> | Cancelled<BuiltInReason<"invalidUsage">>;

function conclude({ args, unknowns, errors }: Parsed): Out {
  return errors.length ? cancel("invalidUsage", { errors }) : provide({ args, unknowns });
}

function concludeOverloaded({ args, unknowns, errors, overload }: Parsed): Out {
  return errors.length ? cancel("invalidUsage", { errors, overload }) : provide({ args, unknowns, overload });
}

/**
 * Reads `commandArgs`, or the `invocation`, into the typed `args` of the target command.
 *
 * @example ArgParser({ delimiter: "|" })
 */
export function ArgParser(syntax: Syntax = {}): BuiltInStage<Needs, Out> {
  const grammar = toGrammar(syntax, "ArgParser()");
  const parse = (ctx: Needs): Out | Promise<Out> => {
    const command = toCommand(ctx.targetCommand, "ArgParser");
    const parsed = parseCall(command, ctx, grammar);
    return andThen(parsed, command.signatures.length > 1 ? concludeOverloaded : conclude);
  };
  return named("ArgParser", parse, (ctx: Parsed, fields) => {
    ctx.args = fields.args;
    ctx.unknowns = fields.unknowns;
    if ("overload" in fields) ctx.overload = fields.overload;
  });
}
