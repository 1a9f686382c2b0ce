import type { ExecutionResult } from "../../core/contracts.js";
import type { Command } from "../model/command.js";

function commandOf(result: ExecutionResult): Partial<Command> | undefined {
  const context = result.type === "success" ? result.data : result.data.context;
  return (context as { targetCommand?: Partial<Command> } | undefined)?.targetCommand;
}

/** The full name of the command that a run reached, such as "config set", if it reached one. */
export function commandNameOf(result: ExecutionResult): string | undefined {
  const command = commandOf(result);
  return command?.path?.join(" ") ?? command?.name;
}

/** The same for logs and counts, where the names that users choose through a fallback share one. */
export function commandLabelOf(result: ExecutionResult): string | undefined {
  return commandOf(result)?.isFallback ? "(fallback)" : commandNameOf(result);
}
