import { isThenable } from "../../core/awaitable.js";
import type { Run } from "../../core/contracts.js";
import { fail, isOutcome, provideFixed, type Failed, type Outcome } from "../../core/outcome.js";
import type { ArgValues } from "../args/values.js";
import type { Command } from "./command.js";

/** What calling a command reads from the context. */
export interface CallContext {
  args?: ArgValues | undefined;
  overload?: number | undefined;
}

function toOutcome(returned: unknown): Outcome {
  if (typeof returned !== "object" || !isOutcome(returned)) return provideFixed({ output: returned });
  return returned.type === "success" ? provideFixed({ output: returned.data }) : returned;
}

/** Calls the `run` of a command, or of the overload that parsed. */
export function callCommand({ handlers }: Command, ctx: CallContext, run: Run): Outcome | Promise<Outcome> {
  const handler = handlers[handlers.length > 1 ? ctx.overload! : 0]!;
  const returned = handler(ctx, ctx.args ?? {}, run);
  return typeof returned === "object" && isThenable(returned)
    ? Promise.resolve(returned).then(toOutcome)
    : toOutcome(returned);
}

/** As `callCommand`, but refuses to go on without arguments that `use` has dropped. */
export function callAfterUse(command: Command, ctx: CallContext, run: Run): Outcome | Promise<Outcome> {
  const fix = "its use replaced the context, and the arguments with it; return provide(fields) instead";
  if (!isParsed(command, ctx)) throw new TypeError(`Command "${command.path.join(" ")}": ${fix}.`);
  return callCommand(command, ctx, run);
}

function isParsed({ signatures }: Command, ctx: CallContext): boolean {
  return signatures.length > 1
    ? ctx.overload !== undefined
    : Boolean(ctx.args) || !signatures[0]!.parameters.length;
}

/** The error for a stage that would use arguments which nothing has parsed, if nothing has. */
export function unparsed(command: Command, ctx: CallContext, stage: string): Failed | undefined {
  if (isParsed(command, ctx)) return undefined;
  const fix = `Add .pipe(ArgParser()) before ${stage}.`;
  return fail(new Error(`Command "${command.path.join(" ")}" has arguments that nothing parsed. ${fix}`));
}
