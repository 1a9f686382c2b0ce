import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { Command, CommandSource } from "../model/command.js";
import type { Invocation } from "../model/invocation.js";
import { skipPadding, wordEnd } from "../text/spacing.js";

/** What a resolver adds to the context. */
type Resolved<Ctx = never, Why = unknown> = {
  rootCommand: Command<Ctx, Why>;
  targetCommand: Command<Ctx, Why>;
  /** The commands from the root down to the target. */
  commandPath: readonly Command<Ctx, Why>[];
  commandArgs: string;
};

/**
 * How resolving ends. The reasons that the commands declare join the pipeline's union here.
 * The condition always holds; like `Inline`, it keeps this name out of users' declarations.
 */
export type Resolution<Ctx = never, Why = unknown> = [Ctx] extends [unknown]
  ? | Provided<Resolved<Ctx, Why>>
    | Cancelled<BuiltInReason<"commandNotFound" | "subcommandRequired"> | (unknown extends Why ? never : Why)>
  : never;

/** Beside the reason instead of in it, so that a reason stays plain data and nothing is listed until it is shown. */
const candidates = /* @__PURE__ */ new WeakMap<object, Pick<CommandSource, "list">>();

/** The commands that the user could have meant, for a reason made here. */
export function candidatesOf(reason: object): readonly Command[] {
  return candidates.get(reason)?.list() ?? [];
}

export function notFound(name: string, registry: Pick<CommandSource, "list">): Resolution {
  const outcome = cancel("commandNotFound", { name });
  candidates.set(outcome.data, registry);
  return outcome;
}

function subcommandRequired({ path, subcommands }: Command, given: string): Resolution {
  const outcome = cancel("subcommandRequired", { path, given });
  candidates.set(outcome.data, { list: () => subcommands });
  return outcome;
}

/** The fields for a resolved command. Arguments parsed for an earlier command are cleared, never passed on. */
export function resolved(
  command: Command,
  commandArgs: string,
  ctx: object,
  invocation?: Invocation,
): Resolution {
  const { lineage } = command;
  const fields = { rootCommand: lineage[0]!, targetCommand: command, commandPath: lineage, commandArgs };
  if (invocation) Object.assign(fields, { invocation });
  if ("args" in ctx) Object.assign(fields, { args: undefined, overload: undefined });
  return provide(fields);
}

/** Follows the leading words of `text` down the subcommands of `command`. */
export function descend(command: Command, text: string): { command: Command; rest: string } {
  let start = 0;
  while (command.subcommands.length) {
    const end = wordEnd(text, start);
    const child = command.subcommand(text.slice(start, end));
    if (!child) break;
    command = child;
    start = skipPadding(text, end);
  }
  return { command, rest: start ? text.slice(start) : text };
}

export function resolveText(registry: CommandSource, name: string, text: string, ctx: object): Resolution {
  const root = registry.get(name);
  if (!root) return notFound(name, registry);
  if (!root.subcommands.length) return resolved(root, text, ctx);
  const { command, rest } = descend(root, text);
  return command.runnable
    ? resolved(command, rest, ctx)
    : subcommandRequired(command, rest.slice(0, wordEnd(rest, 0)));
}

/** Every name of `path` must be a command; the leading words of `argv` may be. */
export function resolveInvocation(registry: CommandSource, invocation: Invocation, ctx: object): Resolution {
  const { path, argv } = invocation;
  const words = [...path, ...(argv ?? [])];
  let command = registry.get(words[0] ?? "");
  if (!command) return notFound(words[0] ?? "", registry);
  let used = 1;
  for (let child; (child = command.subcommand(words[used] ?? "")); used++) command = child;
  if (used < path.length || !command.runnable) return subcommandRequired(command, words[used] ?? "");
  const rest = words.slice(used);
  return resolved(command, rest.join(" "), ctx, {
    ...invocation,
    path: command.path,
    ...(argv && { argv: rest }),
  });
}
