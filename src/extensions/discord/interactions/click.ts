// Clicks on cards and questions.
import {
  MessageFlags,
  type MessageComponentInteraction,
  type ModalSubmitInteraction,
  type RepliableInteraction,
} from "discord.js";
import { entityTypeOf } from "../arguments/entity.js";
import { restoreUploads } from "../arguments/remembered.js";
import { clientState } from "../client.js";
import { askerOf } from "../questions/dialog.js";
import type { InteractionOutbox } from "../sending/interaction-outbox.js";
import type { Connection } from "../connection.js";
import { parametersOf } from "../slash/layout.js";
import type { Route } from "./routing.js";

/** Of several connections, the one with the command or the question takes a click, and otherwise the last. */
export function takesClick(
  click: MessageComponentInteraction | ModalSubmitInteraction,
  { command, invocation }: Route,
  connection: Connection,
): boolean {
  const shared = clientState(click.client);
  if (shared.takenClick === click.id) return false;
  const asker = askerOf(click);
  const askedByOther = asker && asker !== connection && shared.connections.has(asker);
  const isOurs = invocation.click?.kind === "answer" ? !askedByOther : !!command || !connection.commands;
  // Each new connection listens ahead of the others, so the oldest is offered a click last.
  const [oldest] = shared.connections;
  if (!isOurs && connection !== oldest) return false;
  shared.takenClick = click.id;
  return true;
}

/** A click is acknowledged before the pipeline can make it wait. */
export async function runClick(
  interaction: RepliableInteraction,
  { command, invocation }: Route,
  outbox: InteractionOutbox,
): Promise<void> {
  const clicked = "message" in interaction ? interaction.message : null;
  outbox.ephemeral ||= !!clicked?.flags.has(MessageFlags.Ephemeral);
  outbox.defer();
  if (!outbox.dialog.admits(command)) return outbox.conclude();
  // The files of a text command are not among the values that a page turn repeats.
  const takesFile =
    command && parametersOf(command).some((each) => entityTypeOf(each)?.discord === "attachment");
  const typed = takesFile && invocation.click?.inPlace && clicked?.reference?.messageId;
  if (typed) await restoreUploads(outbox.ctx, typed);
  await outbox.conclude(await outbox.run());
}
