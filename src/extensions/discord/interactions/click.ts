import { MessageFlags, type MessageComponentInteraction, type ModalSubmitInteraction } from "discord.js";
import { personKey } from "../../adapter/host/questions.js";
import { clientState } from "../client.js";
import type { Settings } from "../settings.js";
import { threadOf } from "./recipient.js";
import type { Route } from "./routing.js";

/** Of a client's connections, the one with the command or the question takes a click, and otherwise the last. */
export function takesClick(
  interaction: MessageComponentInteraction | ModalSubmitInteraction,
  { command, invocation }: Route,
  connection: Settings,
): boolean {
  const { id, client, channelId, user, message } = interaction;
  const shared = clientState(client);
  if (shared.takenClick === id) return false;
  const thread = threadOf(interaction, message?.flags.has(MessageFlags.Ephemeral));
  const asker = shared.questions.get(personKey(channelId ?? user.id, thread, user.id))?.to.connection;
  const askedByOther = asker && asker !== connection && shared.connections.has(asker);
  const isOurs = invocation.click?.kind === "answer" ? !askedByOther : !!command || !connection.commands;
  // Each new connection listens ahead of the others, so the oldest is offered a click last.
  const [oldest] = shared.connections;
  if (!isOurs && connection !== oldest) return false;
  shared.takenClick = id;
  return true;
}
