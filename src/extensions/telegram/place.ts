// Where a reply goes, and how a context names that place.
import type {
  EphemeralMessageParameters,
  MaybeInaccessibleMessage,
  Message,
  ReplyParameters,
  User,
} from "grammy/types";
import type { Destination } from "../adapter/index.js";

/** A chat, whose id is `channel`, and what a reply there is attached to. */
export interface ChatTarget extends Destination {
  readonly topic?: Topic;
  /** The message that a reply in a group quotes. That also keeps it among a post's comments. */
  readonly quoted?: ReplyParameters | undefined;
  /** Set if only the user and the bot saw what started the run, so that only the user may see its replies. */
  readonly ephemeral?: EphemeralMessageParameters;
  /** Who pressed a button, if that started the run. */
  readonly clicker?: User;
  readonly anonymous?: boolean;
}

/** As requests take it. */
type Topic = { message_thread_id?: number; direct_messages_topic_id?: number };

/** The place of a user's message or of the one that they clicked, and the `channel.id` for it. */
export function placeOf(
  message: MaybeInaccessibleMessage,
  user: User,
  clickId?: string,
): ChatTarget & { id: string } {
  const { chat, message_id, message_thread_id, is_topic_message, direct_messages_topic } = message;
  // A chain of replies has a thread id too, which is no topic and which requests refuse.
  const forumTopic = is_topic_message ? message_thread_id : undefined;
  const thread = direct_messages_topic ? `d${direct_messages_topic.topic_id}` : forumTopic;
  const id = thread === undefined ? `${chat.id}` : `${chat.id}/${thread}`;
  const place = { ...placeNamed(id), id };
  const { ephemeral_message_id } = message as Partial<Message>;
  // Of a clicked message that the bot can no longer read, only the id 0 says that it was ephemeral.
  if (ephemeral_message_id === undefined && !(clickId && message_id === 0))
    return chat.type === "private"
      ? place
      : { ...place, quoted: { message_id, allow_sending_without_reply: true } };
  return {
    ...place,
    // In a thread of its own, a private question is not answered by a public line, whose reply would be public.
    thread: "ephemeral",
    quoted: clickId ? undefined : { ephemeral_message_id: ephemeral_message_id! },
    ephemeral: { receiver_user_id: user.id, ...(clickId && { callback_query_id: clickId }) },
  };
}

/** The place that a `channel.id` names. Anything else is left to Telegram, which also takes "@channel". */
export function placeNamed(id: string): ChatTarget {
  const [, channel, direct, number] = /^(.+)\/(d?)(\d+)$/.exec(id) ?? [];
  if (!channel) return { channel: id };
  const topic = { [direct ? "direct_messages_topic_id" : "message_thread_id"]: Number(number) };
  return { channel, topic };
}

/** Ephemeral messages all have the id 0. They are compared only with each other, by their time. */
export function positionOf(message: MaybeInaccessibleMessage): number | undefined {
  return "ephemeral_message_id" in message ? message.date : message.message_id || undefined;
}
