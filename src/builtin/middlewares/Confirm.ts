import { copyContext } from "../../core/context.js";
import type { Run } from "../../core/contracts.js";
import { warnOnce } from "../../core/notify.js";
import { cancel, proceed, type Cancelled, type Failed, type Proceeded } from "../../core/outcome.js";
import { whilePaused } from "../../core/pause.js";
import { assert, assertNoArguments } from "../../shared/options.js";
import { failIfUnparsed } from "../commands/call.js";
import { guardsOf, type GuardRecord } from "../guards/ledger.js";
import { targetOf, type Guarded } from "../guards/target.js";
import { createSay } from "../messages/catalogue.js";
import type { QuestionReason } from "../messages/reasons.js";
import type { ChatContext } from "../model/context.js";
import type { ArgValues } from "../model/parameter.js";
import { parseCall } from "../parsing/parse.js";
import { askHost } from "../questions/ask.js";
import { createSpec, MAX_TRIES, toQuestion, type QuestionSpec } from "../questions/spec.js";
import { endWithQuestion, resumedFor } from "../questions/prompts.js";
import { differenceOf, whatToConfirm } from "../questions/confirmation.js";
import type { Confirmation } from "../questions/record.js";
import { DEFAULT_TIMEOUT, turnOf } from "../questions/turn.js";
import { named, type BuiltInStage } from "../stage.js";

type Needs = Guarded & { args: ArgValues };
type Refusal = Cancelled<
  QuestionReason<"questionAsked" | "questionDeclined" | "tooManyWrongAnswers" | "commandChanged">
>;
type Out = Proceeded | Failed | Refusal;

interface Call {
  readonly guards: GuardRecord;
  readonly ctx: Needs & ChatContext;
  readonly run: Run | undefined;
}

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

/** Ends the run with a question for `shown`. `difference` says what has changed since the last one. */
function askFor(shown: Confirmation, { guards, ctx, run }: Call, difference?: string): Refusal {
  const { command, binding } = guards;
  const turn = turnOf.get(run);
  const owner = `Command "${command.fullName}"`;
  assert(
    turn && !turn.ended,
    owner,
    "nothing takes the answer to its confirm; add .wrap(Conversation()) before Prefix()",
  );
  const tries = difference ? (resumedFor(turn, command)?.tries ?? 0) + 1 : 1;
  if (tries > MAX_TRIES) {
    const fix = "If it depends on the time or on chance, work that out in run.";
    warnOnce(
      command,
      "confirm",
      () => `${owner} could not be confirmed, because ${difference} kept changing. ${fix}`,
    );
    return cancel("commandChanged");
  }
  const asking = createSpec(shown.text, { kind: "confirm" }, ctx);
  const problem = difference && createSay({ catalogue: ctx.catalogue })("confirmChanged");
  return endWithQuestion(turn, { command, ctx, binding }, { asking, shown, tries }, problem);
}

/** Nothing, if what the user has agreed to covers the call as it is now. */
function refusalIfChanged(agreed: Confirmation, shown: Confirmation, call: Call): Refusal | undefined {
  // Values that need no yes any more must still be those that the user has said it to.
  const difference = differenceOf(shown.text ? agreed : { ...agreed, text: "" }, shown, call.ctx.args);
  if (!difference) return undefined;
  return shown.text && !call.ctx.dialogHost?.ask ? askFor(shown, call, difference) : cancel("commandChanged");
}

/**
 * Nothing, if the call is still the one that has passed as `shown`. `later` is its context after the wait. Arguments
 * that were looked up are looked up again, but for those that a stage has replaced.
 */
async function refusalAfterWait(
  shown: Confirmation,
  call: Call,
  later: object,
): Promise<Refusal | undefined> {
  const { command, binding, parsedArgs } = call.guards;
  const args: Record<string, unknown> = { ...call.ctx.args };
  const ctx = Object.assign(copyContext(later), { args }) as Call["ctx"] & { commandArgs: string };
  // An adapter's `fill` may ask a person or read a stream, which cannot be repeated.
  if (parsedArgs && binding && !ctx.invocation?.fill) {
    const fresh = await parseCall(command, ctx, binding.grammar, binding.recalled);
    if (fresh.errors.length) return cancel("commandChanged");
    for (const name of Object.keys(args))
      if (Object.is(args[name], parsedArgs[name])) args[name] = fresh.args[name];
  }
  const now = await whatToConfirm(command, ctx);
  if (shown.text) return refusalIfChanged(shown, now, { ...call, ctx });
  if (!now.text) return undefined;
  return ctx.dialogHost?.ask ? cancel("commandChanged") : askFor(now, call);
}

/** Nothing, if the call needs no confirmation or has one. */
async function refusalFor(call: Call): Promise<Refusal | undefined> {
  const { guards, ctx, run } = call;
  const shown = await whatToConfirm(guards.command, ctx);
  guards.reconfirm = (later) => refusalAfterWait(shown, call, later);
  if (shown.text && ctx.dialogHost?.ask)
    return askOnTheSpot(createSpec(shown.text, { kind: "confirm" }, ctx), ctx, run);
  // A yes covers the retries of a call, but not a second call after one that succeeded.
  const agreed = guards.successes ? undefined : resumedFor(turnOf.get(run), guards.command)?.shown;
  if (agreed) return refusalIfChanged(agreed, shown, call);
  return shown.text ? askFor(shown, call) : undefined;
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
    return refusalFor({ guards, ctx: ctx as Call["ctx"], run }).then((refusal): Out => {
      if (!refusal) guards.passed.confirm = true;
      return refusal ?? proceed();
    });
  });
}
