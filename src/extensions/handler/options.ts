import { assert, assertOptions, isRecord } from "../../shared/options.js";
import type { CommandHandlerOptions } from "./contracts.js";

const TYPES = {
  prefix: "string",
  buildArguments: "function",
  transformCommand: "function",
  contextFirstChecks: "boolean",
  usages: "object",
  catalogue: "object",
} as const;

/** Checks the options that the handler knows. Others are let through: subclasses pass theirs along. */
export function assertHandlerOptions(options: unknown): void {
  const owner = "new CommandHandler()";
  assert(isRecord(options), owner, 'give it options such as { prefix: "!" }');
  assertOptions(Object.fromEntries(Object.keys(TYPES).map((name) => [name, options[name]])), owner, TYPES);
  const { log, order = "adjacent" } = options as CommandHandlerOptions;
  assert(order === "adjacent" || order === "1.x", owner, 'order must be "adjacent" or "1.x"');
  const isLog = !log || log === true || (typeof log.info === "function" && typeof log.error === "function");
  assert(isLog, owner, "log must be true, false, or an object with info() and error() such as console");
}
