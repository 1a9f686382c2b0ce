// Decides what a message means for the question that its user has open.
import { Chain } from "../../core/chain.js";
import type { ExecutionResult, Run, StageFunction } from "../../core/contracts.js";
import { notify } from "../../core/notify.js";
import { stagesOf } from "../../core/run.js";
import { builtInsOf, maxLengthOf, RESOLVERS } from "../matching/settings.js";
import type { ChatContext } from "../model/context.js";
import { isCustom } from "../stage.js";
import { isLetterAt } from "../text/letters.js";
import { trimPadding } from "../text/spacing.js";
import { matchWord, questionId, readChoice, readLine, type Answer, type Asking } from "./asking.js";

function tryStages(stages: readonly StageFunction[], ctx: unknown): Promise<ExecutionResult> {
  return stages.reduce((chain, stage) => chain.pipe(stage), new Chain()).execute(ctx);
}

/** Asks the pipeline's own prefix stages and resolvers, in a run apart that goes no further. */
async function isCommand(ctx: ChatContext, asking: Asking, run: Run): Promise<boolean> {
  const { prefix } = asking;
  // This is all that is known where stages of the user's do that work, or provide what it needs.
  const hasPrefix = prefix !== "" && trimPadding(ctx.input).startsWith(prefix);
  const prefixStages = builtInsOf(run, ["Prefix", "MultiPrefix"]);
  const resolvers = builtInsOf(run, RESOLVERS);
  if (!resolvers.length || (prefix && !prefixStages.length)) return hasPrefix;
  const split = builtInsOf(run, ["SplitString"]).slice(0, 1);
  for (const before of prefixStages.length ? prefixStages.map((stage) => [stage]) : [[]]) {
    for (const resolver of resolvers) {
      const { type, data } = await tryStages([...before, ...split, resolver], ctx);
      if (type === "error" ? hasPrefix : type === "success" || data.reason.code === "subcommandRequired")
        return true;
    }
  }
  // A stage of the user's may know more names than the registry does, but "!yes" is still a word of the question's.
  const stages = stagesOf(run);
  const between = stages.slice(stages.indexOf(prefixStages[0]!), stages.indexOf(resolvers[0]!));
  const rest = trimPadding(ctx.input).slice(prefix.length);
  return hasPrefix && between.some(isCustom) && isLetterAt(rest, 0) && !matchWord(asking, rest);
}

/** A platform's prefix that is a word of its own, such as "@bot ", only says whom the answer is for. A "/" may be part of it. */
function withoutAddress({ input, platformPrefix }: ChatContext): string {
  const isAddressed = platformPrefix?.endsWith(" ") && input.startsWith(platformPrefix);
  return isAddressed ? input.slice(platformPrefix!.length) : input;
}

/** An answer; a `command`, which ends the question; or `nothing`, for a blank line or a button of another question. */
export async function hear(
  ctx: ChatContext,
  asking: Asking,
  run: Run,
): Promise<Answer | "command" | "nothing"> {
  const { input, invocation } = ctx;
  const click = invocation?.click;
  if (click?.kind === "answer") {
    if (click.key !== asking.id) return "nothing";
    return readChoice(asking, (click.text?.length ?? 0) > maxLengthOf(run) ? { ...click, text: "" } : click);
  }
  if (invocation) return "command";
  if (typeof input !== "string" || !trimPadding(input)) return "nothing";
  if (input.length > maxLengthOf(run)) return { type: "wrong", label: "" };
  return (
    matchWord(asking, input) ??
    ((await isCommand(ctx, asking, run)) ? "command" : readLine(asking, withoutAddress(ctx)))
  );
}

/** Lets the adapter take the buttons off a question that this message has answered. */
export function tellAnswered({ dialogHost }: ChatContext, { type, label }: Answer): void {
  if (type !== "wrong") notify(() => dialogHost?.answered?.(label));
}

/** Lets the adapter take the buttons off a question that has ended without an answer. */
export function tellClosed(
  { dialogHost }: ChatContext,
  asking: Asking,
  { user }: Pick<ChatContext, "user">,
): void {
  notify(() => dialogHost?.closed?.(questionId(asking, user)));
}
