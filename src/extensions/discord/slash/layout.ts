// Where a command and its arguments appear on Discord. Publishing reads this one way, and routing the other.
import { ApplicationCommandType } from "discord.js";
import type { Command, CommandSource, Parameter } from "../../../index.js";
import { assertOptions } from "../../../shared/options.js";
import { entityTypeOf } from "../arguments/types.js";

/** The part of a command's `meta` that this adapter reads. */
export interface DiscordMeta {
  discord?: {
    /** `false` keeps it and its subcommands from being slash commands. So does `hidden`. */
    slash?: boolean;
    /** Offers it under this name in the context menu of what its first argument takes: a user or a message. */
    menu?: string;
    /** Only the user sees its answers to an interaction, and those of its subcommands. */
    ephemeral?: boolean;
  };
}

export function ownerOf({ path }: Command): string {
  return `Command "${path.join(" ")}"`;
}

export function settingsOf(command: Command): NonNullable<DiscordMeta["discord"]> {
  const settings = (command.meta as DiscordMeta | undefined)?.discord;
  if (settings === undefined) return {};
  assertOptions(settings, `${ownerOf(command)}, meta.discord`, {
    slash: "boolean",
    menu: "string",
    ephemeral: "boolean",
  });
  return settings;
}

/** Throws if the settings of a command, or of one below it, are wrong. */
export function checkSettings(command: Command): void {
  settingsOf(command);
  command.subcommands.forEach(checkSettings);
}

export function isSlash(command: Command): boolean {
  if (command.hidden || settingsOf(command).slash === false) return false;
  return command.runnable || command.subcommands.some(isSlash);
}

export function slashName({ name }: Command): string {
  return name.toLowerCase();
}

/** A key in lower case, with dashes between its words: `dryRun` is `dry-run`. */
export function optionName({ name }: Parameter): string {
  return name.replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})/gu, "-").toLowerCase();
}

/** The parameters of all overloads. */
export function parametersOf(command: Command): Parameter[] {
  return command.signatures.flatMap(({ parameters }) => parameters);
}

/** The command at a path of names or aliases. */
export function commandAt(
  registry: CommandSource,
  [root = "", ...names]: readonly string[],
): Command | undefined {
  return names.reduce((parent, name) => parent?.subcommand(name), registry.get(root));
}

/** The command that is published at a path. A parent that runs is published as its own subcommand. */
export function slashCommandAt(registry: CommandSource, path: readonly string[]): Command | undefined {
  const parent = commandAt(registry, path.slice(0, -1));
  const ownName = parent?.runnable && slashName(parent) === path.at(-1);
  const child = commandAt(registry, path);
  const command = ownName && !(child && isSlash(child)) ? parent : child;
  // An alias is not published, so a slash command of that name belongs to other code.
  const published = command?.lineage.every((each, depth) => isSlash(each) && slashName(each) === path[depth]);
  return published ? command : undefined;
}

/** A command in a context menu. Its `type` is unknown if its first argument fits neither menu. */
export interface Menu {
  name: string;
  type: ApplicationCommandType.User | ApplicationCommandType.Message | undefined;
  command: Command;
}

export function menusOf(commands: readonly Command[]): Menu[] {
  return commands.flatMap((command) => {
    const nested = menusOf(command.subcommands);
    const name = settingsOf(command).menu;
    if (name === undefined) return nested;
    const target = command.signatures[0]!.args[0];
    const takes = target && entityTypeOf(target)?.discord;
    const { User, Message } = ApplicationCommandType;
    const type = takes === "message" ? Message : takes === "user" || takes === "member" ? User : undefined;
    return [{ name, type, command }, ...nested];
  });
}
