// Confirmations and prompts end their run and wait in a store. This file posts one, and resumes its call at the answer.
import { logError } from "../../core/notify.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { assert } from "../../shared/options.js";
import { within } from "../../shared/within.js";
import { fieldsOfCall } from "../matching/click.js";
import type { QuestionReason } from "../messages/reasons.js";
import type { ChatContext } from "../model/context.js";
import type { Click } from "../model/invocation.js";
import { MAX_TRIES, toQuestion, type Answer } from "./spec.js";
import { classify, tellAnswered, tellClosed } from "./classify.js";
import { callKey, questionKey, readRecord, writeRecord, type OpenQuestion } from "./record.js";
import type { ConversationState, PendingQuestion, Turn } from "./turn.js";

/** How a message goes on: with other fields, or not at all. */
export type Received = Provided<object> | Cancelled<QuestionReason>;

/** The milliseconds by which an answer may arrive before the platform confirms that the question was posted. */
const SHOW_GRACE = 250;

/** Commands go on while the store is down. No answer can be claimed then, so nothing is confirmed by mistake. */
function noteOutage(conversation: ConversationState, error: unknown): void {
  // Every message makes a look-up, so only the first failure in a row is logged.
  if (!conversation.isStoreDown) logError(error);
  conversation.isStoreDown = true;
}

/** Ends a user's stored question, which an answer to a newer one must not reach. */
export async function dropStoredQuestion(
  { conversation, message, original }: Turn,
  key: string,
): Promise<void> {
  const { store } = conversation;
  try {
    const record = store.size === 0 ? undefined : await store.get(key);
    const { question } = record && (await store.claim(key, record)) ? readRecord(record) : {};
    if (question) tellClosed(message, question.asking, original);
  } catch (error) {
    noteOutage(conversation, error);
  }
}

/** A question that could not be shown is taken back, so that no stray "yes" answers it. */
async function storeAndShow(
  turn: Turn,
  key: string,
  { question, problem }: PendingQuestion,
  ctx: ChatContext,
  onStored?: () => void,
): Promise<void> {
  const { store, timeout } = turn.conversation;
  const record = writeRecord({ question }, timeout);
  await store.set(key, record, timeout);
  onStored?.();
  try {
    await turn.show(
      toQuestion(question.asking, { user: turn.original.user, escape: ctx.escape }, timeout, problem),
      ctx,
    );
  } catch (error) {
    await store.claim(key, record);
    throw error;
  }
}

/** Stores and shows the question that has ended a run. */
export async function postQuestion(turn: Turn, pending: PendingQuestion, ctx: ChatContext): Promise<void> {
  const { waiters, showing } = turn.conversation;
  const key = questionKey(turn.original);
  assert(key, "Conversation", "the context needs user.id and channel.id, to know whose answer counts");
  waiters.get(key)?.drop();
  const putting = storeAndShow(turn, key, pending, ctx);
  const over = putting.catch(() => undefined);
  if (pending.question.shown) showing.set(key, over);
  await over;
  if (showing.get(key) === over) showing.delete(key);
  return putting;
}

/** Runs the question's call again with its answer, asks again after a wrong one, or ends the question. */
async function applyAnswer(
  turn: Turn,
  key: string,
  question: OpenQuestion,
  answer: Answer,
  leave: () => void,
): Promise<Received> {
  const { asking, call, parameter, tries } = question;
  const { words } = asking;
  if (answer.type === "wrong") {
    if (tries >= MAX_TRIES) {
      tellClosed(turn.message, asking, turn.original);
      return cancel("tooManyWrongAnswers", { message: words.gaveUp });
    }
    const again = { question: { ...question, tries: tries + 1 }, problem: words.wrong };
    await storeAndShow(turn, key, again, turn.message, leave);
    return cancel("questionAsked");
  }
  if (answer.type !== "value" || (parameter === undefined && answer.value !== "yes"))
    return cancel("questionDeclined", { message: words.declined });
  const refusal = await turn.message.dialogHost?.resume?.(question.command, question.origin);
  if (refusal) return cancel("commandChanged", { message: refusal });
  const answers =
    parameter === undefined ? question.answers : { ...question.answers, [parameter]: answer.value };
  turn.resumed = { ...question, answers, hasReachedCommand: false };
  return provide({ ...call, invocation: call.invocation, locale: call.locale });
}

/** Applies a message to its user's stored question. Gives nothing if it is no answer. `leave` lets the next go. */
export async function receiveAnswer(
  turn: Turn,
  key: string,
  leave: () => void,
): Promise<Received | undefined> {
  const { store, showing } = turn.conversation;
  const { message } = turn;
  let record: string | undefined;
  try {
    record = await store.get(key);
    turn.conversation.isStoreDown = false;
  } catch (error) {
    if (message.invocation?.click?.kind === "answer") throw error;
    noteOutage(turn.conversation, error);
  }
  const { question } = readRecord(record);
  if (!question) return undefined;
  const answer = await classify(message, question.asking, turn.run, turn);
  if (answer === "nothing") return undefined;
  // A line that comes while the confirmation is still waiting to be sent was meant for something else.
  const unseen = answer !== "command" && !message.invocation && showing.get(key);
  if (unseen && (await within(SHOW_GRACE, unseen)) === "late") return undefined;
  const claimed = await store.claim(key, record!);
  if (answer === "command") return void (claimed && tellClosed(message, question.asking, turn.original));
  if (claimed !== true) return message.invocation ? undefined : cancel("questionAnswered");
  tellAnswered(message, answer);
  return applyAnswer(turn, key, question, answer, leave);
}

/** Replaces a click with the call that it stands for, which was too long for the button and so was stored. */
export async function receiveStoredCall(turn: Turn, click: Click): Promise<Received> {
  const { call } = readRecord(await turn.conversation.store.get(callKey(click.key ?? "")));
  if (typeof call !== "string") return cancel("buttonExpired");
  const fields = fieldsOfCall(call, { ...click, kind: "call" });
  const refusal = await turn.message.dialogHost?.resume?.(fields.input, undefined);
  if (refusal) return cancel("buttonExpired", { message: refusal });
  turn.original = { ...turn.original, ...fields };
  return provide(fields);
}
