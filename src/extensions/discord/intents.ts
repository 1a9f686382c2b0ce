import { GatewayIntentBits, Partials, type Client } from "discord.js";

/** Why messages would not reach a client, or would arrive empty. Neither Discord nor discord.js says so. */
export function messageWarnings({ options }: Client): string[] {
  const { GuildMessages, DirectMessages, MessageContent, Guilds } = GatewayIntentBits;
  const has = (intent: GatewayIntentBits): boolean => options.intents.has(intent);
  const warnings = [];
  // A bot for direct messages alone needs none of these.
  const forGuilds = has(GuildMessages) || !has(DirectMessages);
  const missing = forGuilds ? [Guilds, GuildMessages, MessageContent].filter((intent) => !has(intent)) : [];
  if (missing.length) {
    const names = missing.map((intent) => `GatewayIntentBits.${GatewayIntentBits[intent]}`).join(" and ");
    const mentionsWork = missing.length === 1 && missing[0] === MessageContent;
    const effect = mentionsWork ? "work only where they mention the bot" : "will not work";
    const portal = has(MessageContent) ? "" : ", and switch on Message Content in the Developer Portal";
    warnings.push(
      `Text commands in servers ${effect}. Add ${names} to the Client's intents${portal}. ` +
        "For a bot without text commands, pass { textCommands: false }.",
    );
  }
  if (has(DirectMessages) && !options.partials?.includes(Partials.Channel))
    warnings.push("Direct messages will not arrive. Add Partials.Channel to the Client's partials.");
  return warnings;
}
