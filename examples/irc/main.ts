// The example bot on IRC. docs/platforms/irc.md describes the variables.
import { Client } from "irc-framework";
import { connectIrc } from "pipecmd/irc";
import { bot } from "../bot/pipeline.js";

function giveUp(message: string): never {
  console.error(message);
  process.exit(1);
}

const { IRC_HOST: host, IRC_PORT, IRC_TLS, IRC_NICK, IRC_CHANNELS } = process.env;
const channels = IRC_CHANNELS?.match(/[^\s,]+/g);
if (!host) giveUp("Set IRC_HOST to the name of the server.");
if (!channels) giveUp("Set IRC_CHANNELS to the channels to join, with commas between them.");
const tls = IRC_TLS !== "false";
const nick = IRC_NICK || "pipecmd";

const client = new Client();
const connection = connectIrc(client, bot);
// This runs after a reconnect too.
client.on("registered", () => channels.forEach((channel) => client.join(channel)));
client.on("userlist", ({ channel }: { channel: string }) => console.log(`Joined ${channel}. Try !help.`));
client.on("nick in use", () => giveUp(`The nick ${nick} is in use. Set IRC_NICK to another.`));
client.on("nick invalid", () => giveUp(`The server refuses the nick ${nick}. Set IRC_NICK to another.`));
const onLost = () => giveUp(`There is no connection to ${host}. Check IRC_HOST, IRC_PORT and IRC_TLS.`);
client.on("close", onLost);
client.connect({ host, port: Number(IRC_PORT) || (tls ? 6697 : 6667), tls, nick });

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(
    signal,
    () => void connection.close({ timeout: 5000 }).then(() => client.off("close", onLost).quit()),
  );
}
