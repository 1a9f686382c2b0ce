import type { Client } from "discord.js";
import { assert } from "../../shared/options.js";

export function assertClient(client: Client | undefined, owner: string): void {
  assert(client?.rest && client.options?.intents, owner, "give it a discord.js Client first");
}
