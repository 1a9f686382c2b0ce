// Checks of what a programmer passes in. Each throws with the owner's name and the fix.
import type { Client } from "discord.js";
import type { CommandSource } from "../../index.js";

export function demand(condition: unknown, owner: string, fix: string): asserts condition {
  if (!condition) throw new TypeError(`${owner}: ${fix}.`);
}

/** Refuses a field that is misspelt, or whose `typeof` is not the one in `types`. */
export function demandFields(given: unknown, owner: string, types: Record<string, string>): void {
  const known = Object.keys(types).join(", ");
  demand(typeof given === "object" && given, owner, `expected an object with ${known}`);
  for (const [key, value] of Object.entries(given)) {
    demand(Object.hasOwn(types, key), owner, `"${key}" is not known; use ${known}`);
    const fits = value === undefined || (value !== null && typeof value === types[key]);
    demand(fits, owner, `${key} must be of type ${types[key]}`);
  }
}

export function demandClient(client: Client | undefined, owner: string): void {
  demand(client?.rest && client.options?.intents, owner, "give it a discord.js Client first");
}

export function demandRegistry(registry: Partial<CommandSource> | undefined, owner: string): void {
  demand(registry?.get && registry.list, owner, "give it a registry from createRegistry()");
}
