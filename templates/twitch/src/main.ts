import { existsSync } from "node:fs";
import { StaticAuthProvider } from "@twurple/auth";
import { ChatClient } from "@twurple/chat";
import { connectTwitch } from "pipecmd/twitch";
import { createBot } from "./pipeline.js";
import { closeOptions, onStopSignal } from "./stop.js";

function setting(name: string): string {
  const value = process.env[name]?.trim();
  if (!value) throw new Error(`set ${name} in .env.`);
  return value;
}

async function main() {
  if (existsSync(".env")) process.loadEnvFile();
  const token = setting("TWITCH_TOKEN").replace(/^oauth:/, "");
  const authProvider = new StaticAuthProvider(setting("TWITCH_CLIENT_ID"), token);
  const client = new ChatClient({ authProvider, channels: setting("TWITCH_CHANNELS").split(/[\s,]+/) });

  const { bot, close } = await createBot();
  const connection = connectTwitch(client, bot);
  onStopSignal(async () => {
    await connection.close(closeOptions);
    await close();
    client.quit();
  });

  client.onJoin((channel) => console.log(`Joined #${channel}. Try !help.`));
  client.onTokenFetchFailure((error) => console.error(`TWITCH_TOKEN could not be used: ${error.message}`));
  client.connect();
}

main().catch((error: Error) => {
  console.error(`The bot could not start: ${error.message}`);
  process.exit(1);
});
