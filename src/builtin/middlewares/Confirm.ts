import type { Run } from "../../core/contracts.js";
import { warnOnce } from "../../core/notify.js";
import { cancel, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import { whilePaused } from "../../core/pause.js";
import { assert, assertNoArguments } from "../../shared/options.js";
import { failIfUnparsed } from "../commands/call.js";
import { guardsOf } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import { createSay } from "../messages/catalogue.js";
import type { QuestionReason } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import type { ChatContext } from "../model/context.js";
import type { ArgValues } from "../model/parameter.js";
import { askHost } from "../questions/ask.js";
import { createSpec, MAX_TRIES, toQuestion, type QuestionSpec } from "../questions/spec.js";
import { endWithQuestion, resumedFor } from "../questions/prompts.js";
import { differenceOf, whatToConfirm } from "../questions/confirmation.js";
import { DEFAULT_TIMEOUT, turnOf } from "../questions/turn.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Refusal = Cancelled<
  QuestionReason<"questionAsked" | "questionDeclined" | "tooManyWrongAnswers" | "commandChanged">
>;
type Out = Proceeded | Failed | Refusal;

async function askOnTheSpot(
  asking: QuestionSpec,
  ctx: ChatContext,
  run: Run | undefined,
): Promise<Refusal | undefined> {
  const signal = run?.signal ?? new AbortController().signal;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const question = toQuestion(asking, ctx, DEFAULT_TIMEOUT, tries ? asking.words.wrong : undefined);
    const answer = await whilePaused(run, () => askHost(ctx.dialogHost!, asking, question, signal));
    if (answer.type === "value" && answer.value === "yes") return undefined;
    if (answer.type !== "wrong") return cancel("questionDeclined");
  }
  return cancel("tooManyWrongAnswers");
}

/** Nothing, if the call needs no confirmation or has one. */
async function refusalFor(
  command: Command,
  ctx: Needs & ChatContext,
  run: Run | undefined,
): Promise<Refusal | undefined> {
  const shown = await whatToConfirm(command, ctx);
  const turn = turnOf.get(run);
  const guards = guardsOf(run, command);
  // A yes covers the retries of a call, but not a second call after one that succeeded.
  const resumed = guards.successes ? undefined : resumedFor(turn, command);
  if (!shown.text) {
    // These values need no yes, but the user has said it to others.
    return resumed?.shown && differenceOf({ ...resumed.shown, text: "" }, shown)
      ? cancel("commandChanged")
      : undefined;
  }
  const asking = createSpec(shown.text, { kind: "confirm" }, ctx);
  if (ctx.dialogHost?.ask) return askOnTheSpot(asking, ctx, run);

  const owner = `Command "${command.fullName}"`;
  assert(
    turn && !turn.ended,
    owner,
    "nothing takes the answer to its confirm; add .wrap(Conversation()) before Prefix()",
  );
  const call = { command, ctx, binding: guards.binding };
  if (!resumed?.shown) return endWithQuestion(turn, call, { asking, shown, tries: 1 });
  const difference = differenceOf(resumed.shown, shown);
  if (!difference) return undefined;
  if (resumed.tries >= MAX_TRIES) {
    const fix = "If it depends on the time or on chance, work that out in run.";
    warnOnce(
      command,
      "confirm",
      () => `${owner} could not be confirmed, because ${difference} kept changing. ${fix}`,
    );
    return cancel("commandChanged");
  }
  const problem = createSay({ catalogue: ctx.catalogue })("confirmChanged");
  return endWithQuestion(turn, call, { asking, shown, tries: resumed.tries + 1 }, problem);
}

/**
 * Enforces the `confirm` of the command and its ancestors. In chat it ends the run with the question, and passes the
 * run that the answer starts, if that has the same values. It goes after `Checks`, and before slots and cooldowns.
 *
 * @example pipeline.pipe(Checks()).pipe(Confirm()).pipe(Cooldown()).pipe(Executor())
 */
export function Confirm(...none: []): BuiltInStage<Needs, Out> {
  assertNoArguments(none, "Confirm");
  return named("Confirm", (ctx: Needs, run?: Run) => {
    const command = targetOf(ctx, "Confirm");
    if (!command.guards.includes("confirm")) return proceed();
    const guards = guardsOf(run, command);
    if (!guards.isDue("confirm", run)) return proceed();
    const misplaced =
      failIfUnparsed(command, ctx, "Confirm()") ??
      guards.failIfDue(run, "Confirm()", ["permissions", "checks"]);
    if (misplaced) return misplaced;
    // Only a command that has a question needs somebody to put it to.
    return refusalFor(command, ctx as Needs & ChatContext, run).then((refusal): Out => {
      if (!refusal) guards.passed.confirm = true;
      return refusal ?? proceed();
    });
  });
}
