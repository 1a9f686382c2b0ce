// Checks what is given as a command, and lets through what string-commands does unless a guard would be lost.
import type { RegisteredCommand, Usages } from "./contracts.js";
import { isWord } from "./spellings.js";
import type { Callable } from "./translate.js";
import { toParts } from "./usages.js";

/** Gives a warning, unless one on that topic has been given. */
export type Warn = (topic: string, message: string) => void;

/** Those of a command's aliases that can be typed. */
export function aliasesOf({ aliases }: Pick<Callable, "aliases">): string[] {
  return Array.isArray(aliases) ? aliases.filter(isWord) : [];
}

function warnOfIgnored({ aliases, args }: Partial<Callable>, owner: string, warn: Warn): void {
  if (aliases && !(Array.isArray(aliases) && aliases.every((alias) => !alias || isWord(alias)))) {
    warn("aliases", `${owner}: only single words in a list count as aliases; write them as ["a", "b"].`);
  }
  if (args && typeof args !== "string" && !Array.isArray(args)) {
    warn("args", `${owner}: args: ${String(args)} declares no arguments; write a list such as ["text..."].`);
  }
}

/** Checks a command, and gives it the empty lists that code written for string-commands counts on. */
export function normalise(given: unknown, warn: Warn): RegisteredCommand {
  const { name, aliases, args, checks, run } = Object(given) as Partial<Callable>;
  if (typeof given !== "object" || typeof name !== "string") {
    const fix = "transformCommand, if you have one, must return it";
    throw new TypeError(`A command is an object such as { name: "ping", run() {} }; ${fix}.`);
  }
  const owner = `Command "${name}"`;
  if (typeof run !== "function") throw new TypeError(`${owner}: run must be a function.`);
  if (checks && !(Array.isArray(checks) && checks.every((check) => typeof check === "function"))) {
    throw new TypeError(`${owner}: checks must be a list of functions.`);
  }
  const lists = {
    aliases: Array.isArray(aliases) ? aliases : [],
    args: toParts(args as Usages, owner),
    checks: checks || [],
  };
  warnOfIgnored(given as Partial<Callable>, owner, warn);
  const command: object = Object.isExtensible(given)
    ? given
    : Object.assign(Object.create(Object.getPrototypeOf(given)), given);
  // Unlike an assignment, this passes over a getter.
  for (const [field, list] of Object.entries(lists)) Reflect.set(command, field, list);
  return command as RegisteredCommand;
}
