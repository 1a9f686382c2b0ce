import { Client } from "discord.js";
import { ArgParser, Checks, CommandResolver, createPipeline, createRegistry, Executor } from "pipecmd";
import { MultiPrefix, Replier, SplitString } from "pipecmd";
import { connectDiscord, mentionPrefix, publishCommands, type DiscordContext } from "pipecmd/discord";

const commands = createRegistry<DiscordContext>();
commands.add({
  name: "add",
  description: "Adds two numbers.",
  args: "<a:number> <b:number>",
  run: (ctx, { a, b }) => `${a + b}`,
});

const bot = createPipeline<DiscordContext>()
  .wrap(Replier())
  .pipe(MultiPrefix({ prefixes: ["!", mentionPrefix] }))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(ArgParser())
  .pipe(Checks())
  .pipe(Executor());

if (!process.env.DISCORD_TOKEN) throw new Error("Set DISCORD_TOKEN to your bot's token.");
const client = new Client({ intents: ["Guilds", "GuildMessages", "MessageContent"] });
connectDiscord(client, bot, { commands });
await client.login(process.env.DISCORD_TOKEN);
await publishCommands(client, commands);
console.log("Ready. Try !add 2 3 or /add.");
