// The questions that end their run: putting one to its user, and taking it up when the answer comes.
import { logError } from "../../core/notify.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { assert } from "../../shared/options.js";
import { fieldsOfCall } from "../matching/click.js";
import type { QuestionReason } from "../messages/reasons.js";
import type { ChatContext } from "../model/context.js";
import type { Click } from "../model/invocation.js";
import { MAX_TRIES, toQuestion, type Answer } from "./asking.js";
import { classify, tellAnswered, tellClosed } from "./classify.js";
import { within } from "./order.js";
import { callKey, questionKey, readRecord, writeRecord, type OpenQuestion } from "./record.js";
import type { Dialogs, Pending, Turn } from "./turn.js";

/** How a message goes on: with other fields, or not at all. */
export type Received = Provided<object> | Cancelled<QuestionReason>;

/** The milliseconds by which an answer may arrive before the platform confirms that the question was posted. */
const SHOW_GRACE = 250;

/** Commands go on while the store is down. No answer can be claimed then, so nothing is confirmed by mistake. */
function noteOutage(dialogs: Dialogs, error: unknown): void {
  // Every message makes a look-up, so only the first failure in a row is logged.
  if (!dialogs.isStoreDown) logError(error);
  dialogs.isStoreDown = true;
}

/** Ends a user's stored question, which an answer to a newer one must not reach. */
export async function dropStoredQuestion({ dialogs, message, arrival }: Turn, key: string): Promise<void> {
  const { store } = dialogs;
  try {
    const record = store.size === 0 ? undefined : await store.get(key);
    const { question } = record && (await store.claim(key, record)) ? readRecord(record) : {};
    if (question) tellClosed(message, question.asking, arrival);
  } catch (error) {
    noteOutage(dialogs, error);
  }
}

/** A question that could not be shown is taken back, so that no stray "yes" answers it. */
async function storeAndShow(
  turn: Turn,
  key: string,
  { question, problem }: Pending,
  ctx: ChatContext,
  onStored?: () => void,
): Promise<void> {
  const { store, timeout } = turn.dialogs;
  const record = writeRecord({ question }, timeout);
  await store.set(key, record, timeout);
  onStored?.();
  try {
    await turn.show(
      toQuestion(question.asking, { user: turn.arrival.user, escape: ctx.escape }, timeout, problem),
      ctx,
    );
  } catch (error) {
    await store.claim(key, record);
    throw error;
  }
}

/** Puts the question that has ended a run to its user. */
export async function putQuestion(turn: Turn, pending: Pending, ctx: ChatContext): Promise<void> {
  const { waiters, showing } = turn.dialogs;
  const key = questionKey(turn.arrival);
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
      tellClosed(turn.message, asking, turn.arrival);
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
  turn.resumed = { ...question, answers, reached: false };
  return provide({ ...call, invocation: call.invocation, locale: call.locale });
}

/** What a message comes to if its user has a stored question, and it is the answer. `leave` lets the next go. */
export async function receiveAnswer(
  turn: Turn,
  key: string,
  leave: () => void,
): Promise<Received | undefined> {
  const { store, showing } = turn.dialogs;
  const { message } = turn;
  let record: string | undefined;
  try {
    record = await store.get(key);
    turn.dialogs.isStoreDown = false;
  } catch (error) {
    if (message.invocation?.click?.kind === "answer") throw error;
    noteOutage(turn.dialogs, error);
  }
  const { question } = readRecord(record);
  if (!question) return undefined;
  const answer = await classify(message, question.asking, turn.run, turn);
  if (answer === "nothing") return undefined;
  // A line that comes while the confirmation is still waiting to be sent was meant for something else.
  const unseen = answer !== "command" && !message.invocation && showing.get(key);
  if (unseen && (await within(SHOW_GRACE, unseen)) === "late") return undefined;
  const claimed = await store.claim(key, record!);
  if (answer === "command") return void (claimed && tellClosed(message, question.asking, turn.arrival));
  if (claimed !== true) return message.invocation ? undefined : cancel("questionAnswered");
  tellAnswered(message, answer);
  return applyAnswer(turn, key, question, answer, leave);
}

/** Puts a call that was too long for its button in the place of the click. */
export async function receiveStoredCall(turn: Turn, click: Click): Promise<Received> {
  const { call } = readRecord(await turn.dialogs.store.get(callKey(click.key ?? "")));
  if (typeof call !== "string") return cancel("buttonExpired");
  const fields = fieldsOfCall(call, { ...click, kind: "call" });
  const refusal = await turn.message.dialogHost?.resume?.(fields.input, undefined);
  if (refusal) return cancel("buttonExpired", { message: refusal });
  turn.arrival = { ...turn.arrival, ...fields };
  return provide(fields);
}
