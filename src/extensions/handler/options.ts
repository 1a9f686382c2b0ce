import type { CommandHandlerOptions } from "./contracts.js";

const TYPES = {
  prefix: "string",
  buildArguments: "function",
  transformCommand: "function",
  contextFirstChecks: "boolean",
  usages: "object",
  catalogue: "object",
};

/** Checks the options that the handler knows. Others are let through: subclasses pass theirs along. */
export function demandOptions(options: unknown): void {
  const refuse = (fix: string): never => {
    throw new TypeError(`new CommandHandler(): ${fix}.`);
  };
  if (typeof options !== "object" || !options) refuse('give it options such as { prefix: "!" }');
  for (const [name, type] of Object.entries(TYPES)) {
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined && typeof value !== type) refuse(`${name} must be of type ${type}`);
  }
  const { log } = options as CommandHandlerOptions;
  if (log && log !== true && (typeof log.info !== "function" || typeof log.error !== "function")) {
    refuse("log must be true, false, or an object with info() and error() such as console");
  }
}
