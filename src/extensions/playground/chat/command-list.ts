import { formatUsage, type Command } from "../../../index.js";
import { everyCommand } from "../../../shared/command-tree.js";
import type { CommandView } from "../protocol.js";

const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
  ["ms", 1],
] as const;

function formatTime(ms: number): string {
  const [unit, size] = UNITS.find(([, each]) => ms % each === 0) ?? UNITS[4];
  return `${ms / size} ${unit}`;
}

const forScope = (scope: unknown = "user"): string =>
  scope === "global" ? "for everyone" : `per ${typeof scope === "string" ? scope : "key"}`;

/** Its own guards, and those of its ancestors. */
function guardsOf({ lineage }: Command): string[] {
  return lineage.flatMap(({ permissions, checks, confirm, cooldown, concurrency }) => [
    ...permissions.map((name) => `needs ${name}`),
    ...(checks.length ? [`${checks.length} check${checks.length > 1 ? "s" : ""}`] : []),
    ...(confirm ? ["asks to confirm"] : []),
    ...(cooldown ? [`${cooldown.uses} in ${formatTime(cooldown.per)} ${forScope(cooldown.scope)}`] : []),
    ...(concurrency ? [`${concurrency.max} at a time ${forScope(concurrency.scope)}`] : []),
  ]);
}

/** Every command that can be run, with subcommands, and hidden ones too: the list is for the author. */
export function listCommands(commands: readonly Command[], prefix: string): CommandView[] {
  const runnables = everyCommand(commands).filter(({ runnable }) => runnable);
  return runnables.map((command) => ({
    name: command.path.join(" "),
    usage: formatUsage(command, { prefix }),
    description: command.description,
    aliases: command.aliases,
    hidden: command.lineage.some(({ hidden }) => hidden),
    guards: guardsOf(command),
  }));
}
