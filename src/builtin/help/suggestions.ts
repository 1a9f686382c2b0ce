import type { Say } from "../messages/catalogue.js";
import type { Command } from "../model/command.js";
import { nearest } from "../text/nearest.js";
import { excerpt } from "../text/printable.js";

export function withSuggestion(sentence: string, suggestion: string | undefined, say: Say): string {
  return suggestion === undefined ? sentence : `${sentence} ${say("didYouMean", { suggestion })}`;
}

export const namesOf = (commands: readonly Command[]): string[] =>
  commands.flatMap((command) => [command.name, ...command.aliases]);

/** Says that no command has the typed name, and names the nearest of `commands`. */
export function describeNotFound(
  name: string,
  commands: readonly Command[],
  prefix: string,
  say: Say,
): string {
  const match = nearest(name, namesOf(commands));
  return withSuggestion(say("commandNotFound", { name: excerpt(name) }), match && prefix + match, say);
}
