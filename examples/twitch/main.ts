// The example bot in Twitch chat. docs/platforms/twitch.md says where the variables come from.
import { StaticAuthProvider } from "@twurple/auth";
import { ChatClient } from "@twurple/chat";
import { connectTwitch } from "pipecmd/twitch";
import { bot } from "../bot/pipeline.js";

function giveUp(message: string): never {
  console.error(message);
  process.exit(1);
}

const { TWITCH_TOKEN, TWITCH_CLIENT_ID, TWITCH_CHANNELS, TWURPLE_MOCK_API_PORT } = process.env;
const token = TWITCH_TOKEN?.trim().replace(/^oauth:/, "");
const channels = TWITCH_CHANNELS?.match(/[^\s,]+/g);
if (!token) giveUp("Set TWITCH_TOKEN to a user access token with the scopes chat:read and chat:edit.");
if (!TWITCH_CLIENT_ID) giveUp("Set TWITCH_CLIENT_ID to the id of the application that the token is for.");
if (!channels) giveUp("Set TWITCH_CHANNELS to the names of the channels to join, with commas between them.");

// When Twurple is pointed at a local stand-in for Twitch, chat goes there too.
const server = TWURPLE_MOCK_API_PORT ? { hostName: `127.0.0.1:${TWURPLE_MOCK_API_PORT}/?`, ssl: false } : {};

const authProvider = new StaticAuthProvider(TWITCH_CLIENT_ID, token);
const client = new ChatClient({ authProvider, channels, ...server });
const connection = connectTwitch(client, bot);
client.connect();

client.onJoin((channel) => console.log(`Joined #${channel}. Try !help.`));
client.onTokenFetchFailure((error) => giveUp(`TWITCH_TOKEN could not be used: ${error.message}`));

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, () => void connection.close({ timeout: 5000 }).then(() => client.quit()));
}
