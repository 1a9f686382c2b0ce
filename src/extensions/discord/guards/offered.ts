// Discord keeps some commands from a user by not offering them. A button or an answer must not be a way round that.
import {
  ApplicationIntegrationType,
  InteractionContextType,
  type Interaction,
  type Message,
} from "discord.js";
import type { Command, CommandSource } from "../../../index.js";
import { getsMessages } from "../reach.js";
import { inherited, menusOf, settingsOf } from "../slash/layout.js";

/** Whether an event is, or is a click on the response to, a command that Discord lets only adults use. */
export function hasPassedAgeGate(event: Message | Interaction, commands: CommandSource | undefined): boolean {
  const clicked = "message" in event ? event.message?.interaction?.commandName : undefined;
  const name = "commandName" in event ? event.commandName : clicked;
  if (!name || !commands) return false;
  const command =
    menusOf(commands.list()).find((menu) => menu.name.trim() === name)?.command ??
    commands.get(name.split(" ")[0]!);
  return !!command && !!inherited(command, "nsfw");
}

function inAgeRestrictedChannel({ channel }: Message | Interaction): boolean {
  const place = channel?.isThread() ? channel.parent : channel;
  return !!place && "nsfw" in place && place.nsfw;
}

/** The setting that keeps a command from this user here, as a text command and as an interaction; else nothing. */
export function barredBy(
  command: Command,
  event: Message | Interaction,
  { textCommands, passedAgeGate }: { textCommands: boolean; passedAgeGate: boolean },
): string | undefined {
  if (textCommands && getsMessages(event)) return undefined;
  const hasMenu = settingsOf(command).menu !== undefined;
  if (!hasMenu && command.lineage.some((each) => settingsOf(each).slash === false)) return "slash: false";
  if (inherited(command, "nsfw") && !passedAgeGate && !inAgeRestrictedChannel(event)) return "nsfw";
  const types = inherited(command, "integrationTypes");
  const inUserInstall = event.guildId
    ? !event.guild
    : "context" in event && event.context === InteractionContextType.PrivateChannel;
  return inUserInstall && types && !types.includes(ApplicationIntegrationType.UserInstall)
    ? "integrationTypes"
    : undefined;
}
