// How `Conversation` reads and writes its store.
import { andThen, mapInOrder, type Awaitable } from "../../core/awaitable.js";
import { logError } from "../../core/notify.js";
import { randomId } from "../text/digest.js";
import { tellClosed } from "./classify.js";
import { callKey, readRecord, writeRecord, type OpenQuestion } from "./record.js";
import { userKey } from "./shares.js";
import type { ConversationState, Turn } from "./turn.js";

/** How long a call that is too long for its button stays in the store: a week. */
const STORED_CALL_TTL = 7 * 86_400_000;

/** A question, and the record that it was read from. */
export interface Found {
  readonly question: OpenQuestion;
  readonly record: string;
}

/** Commands go on while the store is down. No answer can be claimed then, so nothing is confirmed by mistake. */
export function noteOutage(conversation: ConversationState, error: unknown): undefined {
  // Every message makes a look-up, so only the first failure in a row is logged.
  if (!conversation.isStoreDown) logError(error);
  conversation.isStoreDown = true;
}

/** Writes a record for the user of a turn, and removes those of theirs that are then beyond their share. */
export function keep(
  { conversation, original }: Turn,
  key: string,
  record: string,
  ttl: number,
): Awaitable<unknown> {
  const { store, shares } = conversation;
  const remove = (old: string): unknown =>
    andThen(store.get(old), (found) => found && store.claim(old, found));
  return andThen(store.set(key, record, ttl), () =>
    mapInOrder(shares.add(userKey(original), key, record.length), remove),
  );
}

/** Keeps a call that is too long for its button, and gives its id. While the store is down it gives nothing. */
export function keepCall(turn: Turn, call: string): Awaitable<string | undefined> {
  const id = randomId();
  const failed = (error: unknown): undefined => noteOutage(turn.conversation, error);
  try {
    const kept = andThen(
      keep(turn, callKey(id), writeRecord({ call }, STORED_CALL_TTL), STORED_CALL_TTL),
      () => id,
    );
    return typeof kept === "string" ? kept : kept.catch(failed);
  } catch (error) {
    return failed(error);
  }
}

export async function findQuestion(conversation: ConversationState, key: string): Promise<Found | undefined> {
  // The record of a question that has just been posted is out of the store for a moment.
  const posting = conversation.postings.get(key);
  if (posting?.isSent) await posting.ended;
  const record = await conversation.store.get(key);
  conversation.isStoreDown = false;
  const { question } = readRecord(record);
  return question && { question, record: record! };
}

/** Takes a question out of the store, and gives it as it then was. Of several callers, only one gets it. */
export async function claimQuestion(
  conversation: ConversationState,
  key: string,
  { question, record }: Found,
): Promise<OpenQuestion | undefined> {
  if ((await conversation.store.claim(key, record)) === true) return question;
  // Its record may have been rewritten since, to say that it was posted.
  const now = question.posted ? undefined : await findQuestion(conversation, key);
  const isSame = now?.question.posted && now.question.asking.id === question.asking.id;
  return isSame ? claimQuestion(conversation, key, now) : undefined;
}

/** Ends a user's stored question, which an answer to a newer one must not reach. */
export async function dropStoredQuestion(
  { conversation, message, original }: Turn,
  key: string,
): Promise<void> {
  if (conversation.store.size === 0 && !conversation.postings.has(key)) return;
  try {
    const found = await findQuestion(conversation, key);
    const question = found && (await claimQuestion(conversation, key, found));
    if (question) tellClosed(message, question.asking, original);
  } catch (error) {
    noteOutage(conversation, error);
  }
}
