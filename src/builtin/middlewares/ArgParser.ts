import { andThen } from "../../core/awaitable.js";
import type { Run, StageFunction } from "../../core/contracts.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { findLater } from "../../core/run.js";
import { toCommand } from "../commands/prepared.js";
import { failedChecks, toVerdict } from "../guards/checks.js";
import { fieldsMayFollow, watchMissedFields } from "../guards/late-fields.js";
import { guardsOf } from "../guards/ledger.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { Command, CommandDefinition } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";
import type { Call, Parsed } from "../parsing/attempt.js";
import type { Unknown } from "../parsing/binding.js";
import { parseCall } from "../parsing/parse.js";
import { toGrammar, type Syntax } from "../parsing/syntax.js";
import { isBuiltIn, isCustom, named, type BuiltInStage } from "../stage.js";

type Needs = Call & { targetCommand: CommandDefinition };
type Out = Provided<{ args: ArgValues; unknowns: Unknown[] }> | Cancelled<BuiltInReason<"invalidUsage">>;

const isChecks = (stage: StageFunction): boolean => isBuiltIn(stage, "Checks");

function conclude({ signatures }: Command, { args, unknowns, errors, overload }: Parsed): Out {
  const overloaded = signatures.length > 1;
  if (errors.length) return cancel("invalidUsage", overloaded ? { errors, overload } : { errors });
  return provide(overloaded ? { args, unknowns, overload } : { args, unknowns });
}

/**
 * Reads `commandArgs`, or the `invocation`, into the typed `args` of the target command. If `Checks` follows,
 * a user whom the command's `access` refuses is refused first.
 *
 * @example ArgParser({ delimiter: "|" })
 */
export function ArgParser(syntax: Syntax = {}): BuiltInStage<Needs, Out> {
  const grammar = toGrammar(syntax, "ArgParser()");
  function parse(command: Command, ctx: Needs, run: Run | undefined): Out | Promise<Out> {
    const parsed =
      command.hasCustomTypes && fieldsMayFollow(run, command)
        ? watchMissedFields(ctx, (guardsOf(run, command).missedByArguments = new Set()), () =>
            parseCall(command, ctx, grammar),
          )
        : parseCall(command, ctx, grammar);
    return andThen(parsed, (settled) => conclude(command, settled));
  }

  return named("ArgParser", (ctx: Needs, run?: Run) => {
    const command = toCommand(ctx.targetCommand, "ArgParser");
    const guards = guardsOf(run, command);
    // Checks that passed earlier in this run were for other arguments.
    guards.revoke("checks");
    // Who may use the command is asked ahead of the `Checks` stage, whose reason a refusal then has.
    if (!command.hasAccessChecks || !guards.requires("checks") || !findLater(run, isChecks)) {
      return parse(command, ctx, run);
    }
    return andThen(failedChecks(command, "accessChecks", ctx), (failures) => {
      if (!failures.length) {
        guards.accessSettled = !fieldsMayFollow(run, command);
        return parse(command, ctx, run);
      }
      const refusal = toVerdict(failures) as never;
      if (!isCustom(findLater(run, (stage) => isCustom(stage) || isChecks(stage))!)) return refusal;
      // A stage of the user's may yet vouch for this user, so `Checks` has the last word on a line that fits.
      return andThen(parse(command, ctx, run), (outcome) => (outcome.type === "success" ? outcome : refusal));
    });
  });
}
