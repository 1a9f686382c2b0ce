// Notices when a middleware runs later than in string-commands 1.x, and code of the bot's that could need it runs first.
import type { UsageParser } from "./contracts.js";
import { order, type Placement, type STAGES } from "./order.js";
import { hasCode } from "./usages.js";

/** A middleware, and a stage or middleware that runs before it here but after it in 1.x. */
export interface Reversal {
  readonly id: string;
  readonly other: string;
}

/** What tells whether a stage runs any code of the bot's. */
export interface BotCode {
  readonly commands: readonly ({ args?: unknown; checks?: unknown } | undefined)[];
  readonly parsers: readonly UsageParser[];
  readonly buildsArguments: boolean;
  listens(event: string): boolean;
}

/** The latest `other` comes first, so that a warning names the checks where they are concerned. */
export function reversals(placements: readonly Placement[]): Reversal[] {
  const here = order(placements, "adjacent");
  const there = order(placements, "1.x");
  return placements.flatMap(({ id }) => {
    const earlier = here.slice(0, here.indexOf(id)).reverse();
    return earlier
      .filter((other) => there.indexOf(other) > there.indexOf(id))
      .map((other) => ({ id, other }));
  });
}

function runsBotCode(id: string, { commands, parsers, buildsArguments, listens }: BotCode): boolean {
  switch (id as (typeof STAGES)[number]) {
    case "splitString":
      return false;
    case "resolveCommand":
      return listens("commandNotFound") || listens("unknownCommand");
    case "parseUsages": {
      const usages = [...parsers, ...commands.flatMap((command) => command?.args)];
      return buildsArguments || listens("invalidUsage") || usages.some(hasCode);
    }
    case "checks":
      return commands.some((command) => Array.isArray(command?.checks) && command.checks.length > 0);
    default:
      return true;
  }
}

/** The warning, if any of the reversals can matter. */
export function orderWarning(found: readonly Reversal[], bot: BotCode): string | undefined {
  const reversal = found.find(({ other }) => runsBotCode(other, bot));
  if (!reversal) return undefined;
  const { id, other } = reversal;
  return (
    `Middleware "${id}" runs after "${other}", which therefore does not see what it sets; in string-commands 1.x ` +
    'it ran before. Give new CommandHandler() order: "1.x" for that order, or order: "adjacent" to keep this one.'
  );
}
