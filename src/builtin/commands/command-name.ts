import type { ExecutionResult } from "../../core/contracts.js";
import type { Command } from "../model/command.js";

/** The full name of the command that a run reached, such as "config set", if it reached one. */
export function commandNameOf(result: ExecutionResult): string | undefined {
  const context = result.type === "success" ? result.data : result.data.context;
  const command = (context as { targetCommand?: Partial<Command> } | undefined)?.targetCommand;
  return command?.path?.join(" ") ?? command?.name;
}
