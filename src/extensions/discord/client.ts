import type { Client } from "discord.js";
import { demand } from "../../shared/options.js";

export function demandClient(client: Client | undefined, owner: string): void {
  demand(client?.rest && client.options?.intents, owner, "give it a discord.js Client first");
}
