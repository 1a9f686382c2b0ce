import { existsSync } from "node:fs";
import { Client } from "discord.js";
import { connectDiscord, publishCommands } from "pipecmd/discord";
import { createBot } from "./pipeline.js";
import { closeOptions, onStopSignal } from "./stop.js";

async function main() {
  if (existsSync(".env")) process.loadEnvFile();
  const { DISCORD_TOKEN } = process.env;
  if (!DISCORD_TOKEN) throw new Error("set DISCORD_TOKEN in .env.");

  const { bot, commands, close } = await createBot();
  const client = new Client({ intents: ["Guilds", "GuildMessages", "MessageContent"] });
  const connection = connectDiscord(client, bot, { commands });
  onStopSignal(async () => {
    await connection.close(closeOptions);
    await close();
    await client.destroy();
  });

  await client.login(DISCORD_TOKEN);
  // `keep` leaves the slash commands that this application has from elsewhere.
  await publishCommands(client, commands, { keep: () => true });
  console.log("Ready. Try !help or /add.");
}

main().catch((error: Error) => {
  console.error(`The bot could not start: ${error.message}`);
  process.exit(1);
});
