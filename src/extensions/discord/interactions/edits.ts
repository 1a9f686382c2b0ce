// What an edit can do, and where.
import {
  ChannelType,
  InteractionContextType,
  MessageFlags,
  PermissionFlagsBits as Can,
  type MessageComponentInteraction,
  type ModalMessageModalSubmitInteraction,
} from "discord.js";
import { botLacks } from "../guards/permissions.js";
import type { Part } from "../sending/parts.js";

/** An interaction that came from a message's component. */
export type OnMessage = MessageComponentInteraction | ModalMessageModalSubmitInteraction;

const EDITABLE_FLAGS = MessageFlags.SuppressEmbeds | MessageFlags.IsComponentsV2;

/** An edit can set only two flags, and leaves the others alone if it names none. */
export function forEdit(part: Part): Omit<Part, "flags"> & { flags: number | undefined } {
  return { ...part, flags: part.flags & EDITABLE_FLAGS || undefined };
}

/** Whether a part asks for what only a new message does: a ping, being read aloud, or one of the other flags. */
export function needsNewMessage({ flags, tts, allowedMentions, content, components }: Part): boolean {
  if (tts || flags & ~EDITABLE_FLAGS) return true;
  const { parse, users, roles } = allowedMentions ?? {};
  const mayPing = parse?.length || users?.length || roles?.length;
  return !!mayPing && /<@|@everyone|@here/.test(JSON.stringify([content, components]));
}

/** Whether the bot can reach a component's message without the interaction's token. */
export function canEditInChannel({ message, channel, guildId, context, appPermissions }: OnMessage): boolean {
  if (!channel || message.flags.has(MessageFlags.Ephemeral)) return false;
  if (channel.isDMBased()) return !guildId && context !== InteractionContextType.PrivateChannel;
  if (
    channel.isThread() &&
    (channel.type === ChannelType.PrivateThread || channel.archived || channel.locked)
  )
    return false;
  return appPermissions.has(Can.ViewChannel) && !botLacks(channel, Can.ViewChannel);
}
