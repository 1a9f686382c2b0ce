import { assertOptions, assertRegistry } from "../../shared/options.js";
import { arg } from "../args/arg.js";
import { defineCommand } from "../commands/define.js";
import { createSay, defaultMessages, type Say, type Wording } from "../messages/catalogue.js";
import type { Command, CommandDefinition, CommandSource } from "../model/command.js";
import type { Parameter } from "../model/parameter.js";
import { columns } from "../text/graphemes.js";
import { describeNotFound } from "./suggestions.js";
import { formatFlag, formatParameter, formatUsage } from "./usage.js";
import { visibleCommands } from "./visibility.js";

/** What help reads from the context, beside `getPermissions`. */
interface HelpContext extends Wording {
  prefix?: string;
  monospace?: boolean;
}

type Row = readonly [term: string, explanation: string];

function section(title: string, rows: readonly Row[], { monospace, escape = String }: HelpContext): string[] {
  if (!rows.length) return [];
  const width = rows.reduce((widest, [term]) => Math.max(widest, columns(term)), 0);
  const gap = (term: string): string => (monospace ? " ".repeat(width - columns(term) + 2) : " - ");
  return [title, ...rows.map(([term, text]) => `  ${escape(term)}${text && gap(term) + text}`)];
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

/** Commands without a category come first, under `title`; then each category, in the order they first appear. */
function commandSections(title: string, commands: readonly Command[], ctx: HelpContext, say: Say): string[] {
  const categories = new Set([undefined, ...commands.map(({ category }) => category || undefined)]);
  return [...categories].flatMap((category) => {
    const members = commands.filter((command) => (command.category || undefined) === category);
    const heading = category
      ? say("helpCategory", { category: say(`category.${category}`) || category })
      : title;
    return section(heading, commandRows(members, ctx, say), ctx);
  });
}

function parameterRow(
  command: Command,
  parameter: Parameter,
  { escape = String }: HelpContext,
  say: Say,
): Row {
  const { flag, name, label, aliases = [], choices, typeName, default: fallback } = parameter;
  const names = [...aliases, label].sort((a, b) => a.length - b.length);
  const shown =
    !parameter.counted &&
    (["string", "number"].includes(typeof fallback) || fallback === true || Array.isArray(fallback));
  const notes = [
    description([...command.path, name], parameter.description, say),
    choices && typeName === "choice" && `(${escape(choices.join(", "))})`,
    shown &&
      parameter.prompt?.kind !== "password" &&
      String(fallback) &&
      say("helpDefault", { value: String(fallback) }),
  ];
  return [flag ? formatFlag(parameter, names) : formatParameter(parameter), notes.filter(Boolean).join(" ")];
}

async function explain(command: Command, ctx: HelpContext, say: Say): Promise<string[]> {
  const { signatures, aliases, examples = [] } = command;
  const rows = (flag: boolean): Row[] => [
    ...new Map(
      signatures
        .flatMap(({ parameters }) => parameters.filter((parameter) => parameter.flag === flag))
        .map((parameter) => parameterRow(command, parameter, ctx, say)),
    ),
  ];
  return [
    ...formatUsage(command, { prefix: ctx.prefix })
      .split("\n")
      .map((usage) => say("usage", { usage })),
    description(command.path, command.description, say),
    aliases.length ? say("helpAliases", { aliases: aliases.join(", ") }) : "",
    // Arguments with nothing to say about them are all in the usage line.
    ...section(say("helpArguments"), rows(false).some(([, text]) => text) ? rows(false) : [], ctx),
    ...section(say("helpFlags"), rows(true), ctx),
    ...commandSections(say("helpSubcommands"), await visibleCommands(command.subcommands, ctx), ctx, say),
    ...section(
      say("helpExamples"),
      examples.map((line): Row => [(ctx.prefix ?? "") + line, ""]),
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
  const say = createSay(context);
  let command: Command | undefined;
  for (const name of path) {
    const visible = await visibleCommands(command?.subcommands ?? registry.list(), ctx);
    const prefix = (context.prefix ?? "") + (command ? `${command.path.join(" ")} ` : "");
    command = command ? command.subcommand(name) : registry.get(name);
    if (!command || !visible.includes(command)) return describeNotFound(name, visible, prefix, say);
  }
  const lines = command
    ? await explain(command, context, say)
    : commandSections(say("helpCommands"), await visibleCommands(registry.list(), ctx), context, say);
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
      const { prefix = "" } = ctx;
      if (first === undefined) {
        const more = createSay(ctx)("helpMore", { usage: `${prefix}${name} <command>` });
        return `${await formatHelp(registry, [], ctx)}\n${more}`;
      }
      // People write "!help !ban" as often as "!help ban".
      const root = first.startsWith(prefix) && !registry.get(first) ? first.slice(prefix.length) : first;
      return formatHelp(registry, [root, ...others], ctx);
    },
  });
}
