import {
  Events,
  type AutocompleteInteraction,
  type Interaction,
  type RepliableInteraction,
} from "discord.js";
import { formAskedFor } from "../click-id.js";
import { answerModal } from "../questions/layout.js";
import { suggest } from "./autocomplete.js";
import { originOf, type EventState } from "../context.js";
import { readCustomId } from "../custom-id.js";
import { InteractionOutbox } from "../sending/interaction-outbox.js";
import { inherited, isSlash, settingsOf, slashName } from "../slash/layout.js";
import { clientState } from "../client.js";
import type { Connection } from "../connection.js";
import { runClick, takesClick } from "./click.js";
import { componentRoute, menuRoute, slashRoute, type Route } from "./routing.js";

function routeOf(interaction: Interaction, { commands }: Connection): Route | undefined {
  if (interaction.isChatInputCommand()) return slashRoute(interaction, commands);
  if (interaction.isMessageComponent() || interaction.isModalSubmit())
    return componentRoute(interaction, commands);
  if (!commands) return undefined;
  if (interaction.isAutocomplete()) return slashRoute(interaction, commands);
  return interaction.isContextMenuCommand() ? menuRoute(interaction, commands) : undefined;
}

function needsRegistry(interaction: Interaction): boolean {
  if (interaction.isAnySelectMenu()) return !!readCustomId(interaction.customId);
  return interaction.isAutocomplete() || interaction.isContextMenuCommand();
}

/** Whether an interaction that leads to none of our commands may be meant for another listener. */
function othersMayAnswer(interaction: Interaction, { commands }: Connection): boolean {
  const { client } = interaction;
  const slash = interaction.isChatInputCommand() || interaction.isAutocomplete();
  // It is a leftover of ours if it has our kind of id, or names a subcommand that one of our commands has lost.
  const leftover = slash
    ? commands?.list().some((each) => slashName(each) === interaction.commandName && isSlash(each))
    : "customId" in interaction && readCustomId(interaction.customId);
  return (
    (leftover ? clientState(client).connections.size : client.listenerCount(Events.InteractionCreate)) > 1
  );
}

function complete(
  autocomplete: AutocompleteInteraction,
  route: Route | undefined,
  connection: Connection,
  discordState: EventState,
): Promise<void> {
  const mute = (): Promise<undefined> => Promise.resolve(undefined);
  const fields = {
    ...connection.context,
    ...originOf(autocomplete),
    input: "",
    prefix: "/",
    invocation: route?.invocation,
    autocomplete,
    discordState,
  };
  return suggest(route?.command, { ...fields, reply: mute, refuse: mute, update: mute }, connection);
}

async function run(
  interaction: RepliableInteraction,
  route: Route | undefined,
  connection: Connection,
  discordState: EventState,
): Promise<void> {
  const invocation = route?.invocation;
  const input = invocation?.path.join(" ") ?? "";
  const fields = {
    ...connection.context,
    ...originOf(interaction),
    input,
    prefix: "/",
    invocation,
    interaction,
    discordState,
  };
  const ephemeral = route?.command && inherited(route.command, "ephemeral");
  const outbox = new InteractionOutbox(connection, fields, interaction, ephemeral ?? false);
  if (!route) return outbox.conclude();
  if (invocation?.click) return runClick(interaction, route, outbox);
  const timer = setTimeout(() => outbox.defer(), connection.deferAfter);
  try {
    await outbox.conclude(await outbox.run());
  } finally {
    clearTimeout(timer);
  }
}

/** Routes an interaction. One that is not ours is left to the client's other listeners, or refused if there are none. */
export async function handleInteraction(
  interaction: Interaction,
  connection: Connection,
  state: EventState,
): Promise<void> {
  let route: Route | undefined;
  try {
    route = routeOf(interaction, connection);
    route?.command?.lineage.forEach(settingsOf);
    if (!route && !connection.commands && needsRegistry(interaction))
      connection.warn(
        "Autocomplete, select menus and context menus need connectDiscord's { commands } option.",
      );
    if (!route && othersMayAnswer(interaction, connection)) return;
  } catch (error) {
    // A command whose settings are wrong must not run, since it may have meant to answer in private.
    route = undefined;
    connection.dispatcher.report(error, originOf(interaction));
  }
  if (route?.invocation.click && "customId" in interaction) {
    if (!takesClick(interaction, route, connection)) return;
    const question = interaction.isButton() && formAskedFor(interaction);
    if (question) return interaction.showModal(answerModal(interaction, question));
  }
  await (interaction.isAutocomplete()
    ? complete(interaction, route, connection, state)
    : run(interaction, route, connection, state));
}
