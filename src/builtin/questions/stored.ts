// Confirmations and prompts end their run and wait in a store. This file posts one, and resumes its call at the answer.
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { assert } from "../../shared/options.js";
import { within } from "../../shared/within.js";
import { fieldsOfCall } from "../matching/click.js";
import type { QuestionReason } from "../messages/reasons.js";
import type { ChatContext } from "../model/context.js";
import type { Click } from "../model/invocation.js";
import { MAX_TRIES, toQuestion, type Answer } from "./spec.js";
import { classify, tellAnswered, tellClosed } from "./classify.js";
import { follows, patienceOf, POST_GRACE, toPosted } from "./posted.js";
import { callKey, questionKey, readRecord, writeRecord, type OpenQuestion } from "./record.js";
import { claimQuestion, findQuestion, keep, noteOutage, type Found } from "./storage.js";
import type { PendingQuestion, Turn } from "./turn.js";

/** How a message goes on: with other fields, or not at all. */
export type Received = Provided<object> | Cancelled<QuestionReason>;

/**
 * Stores a question and shows it, and gives its record and what the host made of it. It is stored first, since a click
 * may come at once. If it cannot be shown it is taken back, so that no stray "yes" answers it.
 */
async function storeAndShow(
  turn: Turn,
  key: string,
  { question, problem }: PendingQuestion,
  ctx: ChatContext,
  onStored?: () => void,
): Promise<[record: string, shown: unknown]> {
  const { store, timeout } = turn.conversation;
  const record = writeRecord({ question }, timeout);
  await keep(turn, key, record, timeout);
  onStored?.();
  try {
    const wording = { user: turn.original.user, escape: ctx.escape };
    return [record, await turn.show(toQuestion(question.asking, wording, timeout, problem), ctx)];
  } catch (error) {
    await store.claim(key, record);
    throw error;
  }
}

/** Posts the question that has ended a run, and then notes that in its record, for whichever process gets the answer. */
export async function postQuestion(turn: Turn, pending: PendingQuestion, ctx: ChatContext): Promise<void> {
  const { store, timeout, waiters, postings } = turn.conversation;
  const key = questionKey(turn.original);
  assert(key, "Conversation", "the context needs user.id and channel.id, to know whose answer counts");
  waiters.get(key)?.drop();
  let end!: () => void;
  const posting = { isSent: false, ended: new Promise<void>((resolve) => (end = resolve)) };
  postings.set(key, posting);
  try {
    const [record, shown] = await storeAndShow(turn, key, pending, ctx);
    posting.isSent = true;
    // The claim fails if the question has been answered meanwhile, and a newer one must not be overwritten.
    if ((await store.claim(key, record)) !== true || postings.get(key) !== posting) return;
    await store.set(
      key,
      writeRecord({ question: { ...pending.question, posted: toPosted(shown) } }, timeout),
      timeout,
    );
  } finally {
    if (postings.get(key) === posting) postings.delete(key);
    end();
  }
}

/** The question, once it is known to have been posted, if that was before this line was written. */
async function ifPostedBefore(
  { conversation, message }: Turn,
  key: string,
  first: Found,
): Promise<Found | undefined> {
  let found: Found | undefined = first;
  for (let waited = 0; !found?.question.posted && waited < patienceOf(message); waited += POST_GRACE) {
    // If another process is posting it, there is nothing to do but look again.
    await within(POST_GRACE, conversation.postings.get(key)?.ended ?? new Promise(() => undefined));
    found = await findQuestion(conversation, key);
    if (found?.question.asking.id !== first.question.asking.id) return undefined;
  }
  return found?.question.posted && follows(message, found.question.posted) ? found : undefined;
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
    const again = { question: { posted: {}, ...question, tries: tries + 1 }, problem: words.wrong };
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
  const { conversation, message } = turn;
  const found = await findQuestion(conversation, key).catch((error: unknown) => {
    if (message.invocation?.click?.kind === "answer") throw error;
    return noteOutage(conversation, error);
  });
  if (!found) return undefined;
  const answer = await classify(message, found.question.asking, turn.run, turn);
  if (answer === "nothing") return undefined;
  if (answer === "command") {
    // A command that needs no store runs even if this one cannot be written to.
    const ended = await claimQuestion(conversation, key, found).catch((error) =>
      noteOutage(conversation, error),
    );
    return void (ended && tellClosed(message, ended.asking, turn.original));
  }
  const answered = message.invocation ? found : await ifPostedBefore(turn, key, found);
  if (!answered) return undefined;
  const question = await claimQuestion(conversation, key, answered);
  if (!question) return message.invocation ? undefined : cancel("questionAnswered");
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
