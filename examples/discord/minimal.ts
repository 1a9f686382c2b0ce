import { Client } from "discord.js";
import { createCommandPipeline, createRegistry } from "pipecmd";
import { connectDiscord, mentionPrefix, publishCommands, type DiscordContext } from "pipecmd/discord";

const commands = createRegistry<DiscordContext>();
commands.add({
  name: "add",
  description: "Adds two numbers.",
  args: "<a:number> <b:number>",
  run: (ctx, { a, b }) => `${a + b}`,
});

const bot = createCommandPipeline(commands, { prefix: ["!", mentionPrefix] });

if (!process.env.DISCORD_TOKEN) throw new Error("Set DISCORD_TOKEN to your bot's token.");
const client = new Client({ intents: ["Guilds", "GuildMessages", "MessageContent"] });
connectDiscord(client, bot, { commands });
await client.login(process.env.DISCORD_TOKEN);
await publishCommands(client, commands);
console.log("Ready. Try !add 2 3 or /add.");
