import { ApplicationCommandType, Routes, type APIApplicationCommand, type Client } from "discord.js";
import type { CommandSource } from "../../../index.js";
import { assert, assertOptions } from "../../../shared/options.js";
import { toSlashCommands } from "./definitions.js";
import { assertClient } from "../client.js";
import { fingerprint, withUndecided } from "./comparison.js";
import { checkCounts } from "./limits.js";

/** Options of `publishCommands`. */
export interface PublishOptions {
  /** Publishes to this server alone. Without it, the commands are global. */
  guildId?: string | undefined;
  /** Spares a registered command that the registry lacks, such as one of other code. Otherwise it is removed. */
  keep?: ((command: APIApplicationCommand) => boolean) | undefined;
}

/** What `publishCommands` did, by the names of the commands. */
export interface PublishResult {
  /** False if Discord had these commands already, and nothing was written. */
  changed: boolean;
  created: string[];
  updated: string[];
  removed: string[];
}

async function applicationId(client: Client): Promise<string> {
  assert(client.application ?? client.token, "publishCommands()", "log the client in first");
  return (
    client.application?.id ?? ((await client.rest.get(Routes.currentApplication())) as { id: string }).id
  );
}

/**
 * Makes the application's commands, global or in one server, those of a registry. It reads what is registered,
 * and writes only if that differs.
 *
 * @example await publishCommands(client, commands, { guildId })
 */
export async function publishCommands(
  client: Client,
  registry: CommandSource,
  options: PublishOptions = {},
): Promise<PublishResult> {
  const owner = "publishCommands()";
  assertClient(client, owner);
  assertOptions(options, owner, { guildId: "string", keep: "function" });
  const { guildId, keep } = options;
  // An empty variable must not turn a trial in one server into a change of the global commands.
  assert(
    guildId === undefined || /^\d{17,20}$/.test(guildId),
    owner,
    `guildId must be a server's id, not "${guildId}"`,
  );
  // Only global commands have contexts and install types.
  const scoped = <Each extends object>(each: Each): Each =>
    guildId ? { ...each, contexts: undefined, integration_types: undefined } : each;
  const defined = toSlashCommands(registry);

  const id = await applicationId(client);
  const route = guildId ? Routes.applicationGuildCommands(id, guildId) : Routes.applicationCommands(id);
  const query = new URLSearchParams({ with_localizations: "true" });
  const registered = (await client.rest.get(route, { query })) as APIApplicationCommand[];

  const keyOf = ({ type, name }: { type?: number | undefined; name: string }): string => `${type} ${name}`;
  const before = new Map(registered.map((each) => [keyOf(each), scoped(each)]));
  const wanted = defined.map((each) => scoped(withUndecided(each, before.get(keyOf(each)))));
  const ours = new Set(wanted.map(keyOf));
  const others = registered.filter((each) => !ours.has(keyOf(each)));
  // Discord refuses an overwrite that leaves out the entry point of an Activity.
  const kept = others.filter(
    (each) => each.type === ApplicationCommandType.PrimaryEntryPoint || keep?.(each),
  );
  const differing = wanted.filter((each) => fingerprint(before.get(keyOf(each))) !== fingerprint(each));
  const removed = others.filter((each) => !kept.includes(each));

  const changed = differing.length + removed.length > 0;
  if (changed) {
    const body = [...kept, ...wanted];
    checkCounts(body, `${owner}, with the commands that it keeps`);
    await client.rest.put(route, { body });
  }
  return {
    changed,
    created: differing.flatMap((each) => (before.has(keyOf(each)) ? [] : each.name)),
    updated: differing.flatMap((each) => (before.has(keyOf(each)) ? each.name : [])),
    removed: removed.map(({ name }) => name),
  };
}
