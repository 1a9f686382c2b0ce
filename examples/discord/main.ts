import { Client, Partials } from "discord.js";
import { connectDiscord, publishCommands } from "pipecmd/discord";
import { getPermissions } from "../bot/pipeline.js";
import { commands } from "./commands.js";
import { bot } from "./pipeline.js";

const { DISCORD_TOKEN, DISCORD_GUILD_ID } = process.env;
if (!DISCORD_TOKEN) {
  console.error("Set DISCORD_TOKEN to your bot's token. docs/platforms/discord.md says where to get one.");
  process.exit(1);
}

const client = new Client({
  intents: ["Guilds", "GuildMessages", "DirectMessages", "MessageContent"],
  partials: [Partials.Channel],
});
const connection = connectDiscord(client, bot, { commands, context: { getPermissions } });
const stop = () => connection.close({ timeout: 5000 }).then(() => client.destroy());
process.once("SIGINT", stop).once("SIGTERM", stop);

try {
  await client.login(DISCORD_TOKEN);
  // The token may be that of a bot with commands of its own, which a trial must not remove.
  await publishCommands(client, commands, { guildId: DISCORD_GUILD_ID || undefined, keep: () => true });
  console.log("Ready. Try !help or /add.");
} catch (error) {
  console.error(`The bot could not start: ${(error as Error).message}`);
  console.error("Check DISCORD_TOKEN, and that Message Content is switched on in the Developer Portal.");
  process.exitCode = 1;
  await stop();
}
