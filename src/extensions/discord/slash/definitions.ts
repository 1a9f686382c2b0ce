import { isDeepStrictEqual } from "node:util";
import {
  ApplicationCommandOptionType,
  ApplicationCommandType,
  InteractionContextType,
  type APIApplicationCommandOption,
  type RESTPostAPIApplicationCommandsJSONBody as Definition,
} from "discord.js";
import type { Command, CommandSource } from "../../../index.js";
import { assert, assertRegistry } from "../../../shared/options.js";
import { demandsOf } from "../guards/checks.js";
import { inherited, isSlash, menusOf, ownerOf, slashName, type Menu } from "./layout.js";
import { checkCounts, checkedList, checkedName, checkedText, checkSize } from "./limits.js";
import { menuLocalizations, titleLocalizations } from "./localizations.js";
import { isRequired, slashOptions } from "./slash-options.js";

const MAX_NESTING = 2;

function titleOf(command: Command): { name: string; description: string } {
  const name = checkedName(slashName(command), ownerOf(command), "its name");
  const description = checkedText(command.description || name, ownerOf(command), "its description");
  return { name, description, ...titleLocalizations(command) };
}

/** What goes under a command's name: its options, or its subcommands and groups. */
function contentsOf(command: Command): APIApplicationCommandOption[] {
  const { Subcommand, SubcommandGroup } = ApplicationCommandOptionType;
  const children = command.subcommands.filter(isSlash);
  if (!children.length) return slashOptions(command);
  const fix = `its subcommands lie deeper than Discord's ${MAX_NESTING} levels of nesting; move them up, or set meta: { discord: { slash: false } } on them`;
  assert(command.path.length <= MAX_NESTING, ownerOf(command), fix);
  const nested = children.map((child) => ({
    type: child.subcommands.some(isSlash) ? SubcommandGroup : Subcommand,
    ...titleOf(child),
    options: contentsOf(child),
  }));
  // Discord cannot run a command that has subcommands, so it becomes the first of them.
  if (command.runnable)
    nested.unshift({ type: Subcommand, ...titleOf(command), options: slashOptions(command) });
  // The limit on nesting leaves a group nothing but subcommands to hold.
  return checkedList(nested, ownerOf(command), "subcommands") as APIApplicationCommandOption[];
}

function runnablesOf(command: Command): Command[] {
  return [
    ...(command.runnable ? [command] : []),
    ...command.subcommands.filter(isSlash).flatMap(runnablesOf),
  ];
}

/** Discord restricts a whole command, so it is told only what all of `runnables` demand. */
function restrictionsOf(runnables: Command[]): Pick<Definition, "default_member_permissions" | "contexts"> {
  const demands = runnables.map(({ lineage }) => lineage.flatMap(({ checks }) => checks.map(demandsOf)));
  const common = demands
    .map((all) => all.reduce((bits, { permissions = 0n }) => bits | permissions, 0n))
    .reduce((a, b) => a & b);
  const only = (wanted: string): boolean => demands.every((all) => all.some(({ place }) => place === wanted));
  const { Guild, BotDM, PrivateChannel } = InteractionContextType;
  return {
    default_member_permissions: common ? String(common) : null,
    contexts: only("guild") ? [Guild] : only("dm") ? [BotDM, PrivateChannel] : [Guild, BotDM, PrivateChannel],
  };
}

/** The age gate and install types that a command or its nearest ancestor sets. */
function availabilityOf(command: Command): Pick<Definition, "nsfw" | "integration_types"> {
  const nsfw = inherited(command, "nsfw");
  const types = inherited(command, "integrationTypes");
  return {
    ...(nsfw !== undefined && { nsfw }),
    ...(types && { integration_types: [...new Set(types)].sort() }),
  };
}

function slashDefinition(command: Command): Definition {
  const availability = availabilityOf(command);
  for (const each of runnablesOf(command)) {
    const fix = `Discord applies nsfw and integrationTypes to a whole slash command, so set them on "${command.name}"`;
    assert(isDeepStrictEqual(availabilityOf(each), availability), ownerOf(each), fix);
  }
  const definition = { ...titleOf(command), options: contentsOf(command) };
  checkSize(definition, ownerOf(command));
  return {
    type: ApplicationCommandType.ChatInput,
    ...definition,
    ...restrictionsOf(runnablesOf(command)),
    ...availability,
  };
}

function menuDefinition({ name, type, command }: Menu): Definition {
  const owner = ownerOf(command);
  const fix = "meta.discord.menu needs a first argument of discordArg.user(), member() or message()";
  assert(type, owner, fix);
  const other = command.signatures[0]!.parameters.slice(1).find(isRequired);
  assert(!other, owner, `a context menu gives only the first argument, so make ${other?.name} optional`);
  return {
    type,
    name: checkedText(name, owner, "meta.discord.menu", 32),
    ...menuLocalizations(command),
    ...restrictionsOf([command]),
    ...availabilityOf(command),
  };
}

/**
 * The slash commands and context menu entries of a registry, as Discord's API takes them. Throws, naming the
 * command and the field, if one breaks a limit of Discord's.
 */
export function toSlashCommands(registry: CommandSource): Definition[] {
  assertRegistry(registry, "toSlashCommands()");
  const commands = registry.list();
  const definitions = [
    ...commands.filter(isSlash).map(slashDefinition),
    ...menusOf(commands).map(menuDefinition),
  ];
  checkCounts(definitions, "The registry");
  return definitions;
}
