import { compile } from "../commands/compile.js";
import type { Command, CommandDefinition } from "../model/command.js";
import { takesValue, type Parameter, type Signature } from "../model/parameter.js";
import { flagText } from "../parsing/binding.js";

/** How the parts of a usage line are written. */
export interface UsageStyle {
  /** Gets the prefix and the names. */
  command(text: string): string;
  required(text: string): string;
  optional(text: string): string;
  /** Gets an argument's name, and its type unless that is plain text. */
  typed(name: string, typeName: string | undefined): string;
  /** Gets an argument that takes all that is left, already in its brackets. */
  rest(text: string): string;
  /** Gets a flag's name or alias without dashes. */
  flag(name: string): string;
}

/** Options of `formatUsage`. */
export interface UsageOptions {
  prefix?: string | undefined;
  style?: Partial<UsageStyle> | undefined;
}

const PLAIN: UsageStyle = {
  command: (text) => text,
  required: (text) => `<${text}>`,
  optional: (text) => `[${text}]`,
  typed: (name, typeName) => (typeName ? `${name}:${typeName}` : name),
  rest: (text) => `${text}...`,
  flag: (name) => flagText(name),
};

/** A flag under the given names, and the value it takes: `-d, --days <integer>`. */
export function formatFlag(flag: Parameter, names: readonly string[], style = PLAIN): string {
  const typed = names.map((name) => style.flag(name)).join(", ");
  if (!takesValue(flag)) return typed;
  return `${typed} ${style[flag.optionalValue ? "optional" : "required"](flag.typeName ?? "text")}`;
}

export function formatParameter(parameter: Parameter, style = PLAIN): string {
  const { flag, label, typeName, optional, rest, variadic } = parameter;
  const body = flag ? formatFlag(parameter, [label], style) : style.typed(label, typeName);
  const text = optional ? style.optional(body) : flag ? body : style.required(body);
  return rest || variadic || parameter.counted ? style.rest(text) : text;
}

export function formatSignature(command: Command, signature: Signature, options: UsageOptions): string {
  const style = { ...PLAIN, ...options.style };
  const prefix = options.prefix ?? "";
  if (typeof command.pattern === "string") {
    // A glob is shown with the arguments in place of its wildcards.
    const parts = signature.args.map((each) => formatParameter({ ...each, rest: false }, style));
    return (
      prefix + command.pattern.replace(/\\([*?\\])|[*?]/g, (_, escaped?: string) => escaped ?? parts.shift()!)
    );
  }
  if (command.pattern) return prefix + String(command.pattern);
  const head = style.command(prefix + command.path.join(" "));
  if (!command.runnable) return `${head} ${style.required("subcommand")}`;
  // What takes the rest comes last, because nothing after its start is read as a flag.
  const ordered = [...signature.parameters].sort((a, b) => Number(a.rest) - Number(b.rest));
  return [head, ...ordered.map((parameter) => formatParameter(parameter, style))].join(" ");
}

/** A command's usage line, such as `!give <player> <amount:number> [note]`; one line for each overload. */
export function formatUsage(command: Command | CommandDefinition, options: UsageOptions = {}): string {
  const target = compile(command);
  return target.signatures.map((signature) => formatSignature(target, signature, options)).join("\n");
}
