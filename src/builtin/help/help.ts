import { assertOptions, assertRegistry } from "../../shared/options.js";
import { arg } from "../args/arg.js";
import { defineCommand } from "../commands/define.js";
import { createSay, defaultMessages, type Catalogue, type Say } from "../messages/catalogue.js";
import type { Command, CommandDefinition, CommandSource } from "../model/command.js";
import type { Parameter } from "../model/parameter.js";
import { columns } from "../text/graphemes.js";
import { describeNotFound } from "./suggestions.js";
import { formatFlag, formatParameter, formatUsage } from "./usage.js";
import { visibleCommands } from "./visibility.js";

/** What help reads from the context, beside `getPermissions`. */
interface HelpContext {
  prefix?: string;
  catalogue?: Catalogue;
  monospace?: boolean;
}

type Row = readonly [term: string, explanation: string];

function section(title: string, rows: readonly Row[], { monospace }: HelpContext): string[] {
  if (!rows.length) return [];
  const width = rows.reduce((widest, [term]) => Math.max(widest, columns(term)), 0);
  const gap = (term: string): string => (monospace ? " ".repeat(width - columns(term) + 2) : " - ");
  return [title, ...rows.map(([term, text]) => `  ${term}${text && gap(term) + text}`)];
}

/** A catalogue may translate a description under the key `description.<path>`, as in `description.config.set`. */
function description(path: readonly string[], own: string | undefined, say: Say): string {
  const fallback = own === defaultMessages.helpDescription ? say("helpDescription") : own;
  return say(`description.${path.join(".")}`) || (fallback ?? "");
}

function commandRows(commands: readonly Command[], { prefix = "" }: HelpContext, say: Say): Row[] {
  return commands.map((command) => [
    command.pattern ? formatUsage(command, { prefix }) : prefix + command.path.join(" "),
    description(command.path, command.description, say),
  ]);
}

function parameterRow(command: Command, parameter: Parameter, say: Say): Row {
  const { flag, name, label, aliases = [], choices, typeName, default: fallback } = parameter;
  const names = [...aliases, label].sort((a, b) => a.length - b.length);
  const shown =
    ["string", "number"].includes(typeof fallback) || fallback === true || Array.isArray(fallback);
  const notes = [
    description([...command.path, name], parameter.description, say),
    choices && typeName === "choice" && `(${choices.join(", ")})`,
    shown &&
      parameter.prompt?.kind !== "password" &&
      String(fallback) &&
      say("helpDefault", { value: String(fallback) }),
  ];
  return [flag ? formatFlag(parameter, names) : formatParameter(parameter), notes.filter(Boolean).join(" ")];
}

async function explain(command: Command, ctx: HelpContext, say: Say): Promise<string[]> {
  const { signatures, aliases } = command;
  const rows = (flag: boolean): Row[] => [
    ...new Map(
      signatures
        .flatMap(({ parameters }) => parameters.filter((parameter) => parameter.flag === flag))
        .map((parameter) => parameterRow(command, parameter, say)),
    ),
  ];
  return [
    ...formatUsage(command, { prefix: ctx.prefix })
      .split("\n")
      .map((usage) => say("usage", { usage })),
    description(command.path, command.description, say),
    aliases.length ? say("helpAliases", { aliases: aliases.join(", ") }) : "",
    ...section(say("helpArguments"), rows(false), ctx),
    ...section(say("helpFlags"), rows(true), ctx),
    ...section(
      say("helpSubcommands"),
      commandRows(await visibleCommands(command.subcommands, ctx), ctx, say),
      ctx,
    ),
  ];
}

/**
 * The list of commands, or with a `path` the page of one. It reads `prefix`, `catalogue`, `monospace` and
 * `getPermissions` from `ctx`. A command that the user may not see is reported as not found.
 */
export async function formatHelp(
  registry: CommandSource,
  path: readonly string[],
  ctx: object = {},
): Promise<string> {
  const context: HelpContext = ctx;
  const say = createSay(context.catalogue);
  let command: Command | undefined;
  for (const name of path) {
    const visible = await visibleCommands(command?.subcommands ?? registry.list(), ctx);
    const prefix = (context.prefix ?? "") + (command ? `${command.path.join(" ")} ` : "");
    command = command ? command.subcommand(name) : registry.get(name);
    if (!command || !visible.includes(command)) return describeNotFound(name, visible, prefix, say);
  }
  const lines = command
    ? await explain(command, context, say)
    : section(
        say("helpCommands"),
        commandRows(await visibleCommands(registry.list(), ctx), context, say),
        context,
      );
  return lines.filter(Boolean).join("\n");
}

/**
 * A `help` command that lists the commands of a registry, or explains one.
 *
 * @example commands.add(helpCommand(commands))
 */
export function helpCommand(
  registry: CommandSource,
  options: { name?: string; aliases?: readonly string[] } = {},
): CommandDefinition<object> {
  assertRegistry(registry, "helpCommand()");
  assertOptions(options, "helpCommand()", { name: "any", aliases: "any" });
  const { name = "help", aliases } = options;
  const names = async (_: string, ctx: object): Promise<string[]> =>
    (await visibleCommands(registry.list(), ctx)).map((command) => command.name);
  return defineCommand<HelpContext>()({
    name,
    aliases,
    description: defaultMessages.helpDescription,
    args: {
      command: arg.string().optional().complete(names),
      subcommands: arg.string().variadic().optional(),
    },
    async run(ctx, { command = "", subcommands }) {
      // A slash command may have the whole path in its first option.
      const [first, ...others] = [command, ...subcommands].join(" ").match(/\S+/g) ?? [];
      const { prefix = "", catalogue } = ctx;
      if (first === undefined) {
        const more = createSay(catalogue)("helpMore", { usage: `${prefix}${name} <command>` });
        return `${await formatHelp(registry, [], ctx)}\n${more}`;
      }
      // People write "!help !ban" as often as "!help ban".
      const root = first.startsWith(prefix) && !registry.get(first) ? first.slice(prefix.length) : first;
      return formatHelp(registry, [root, ...others], ctx);
    },
  });
}
