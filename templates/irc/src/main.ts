import { existsSync } from "node:fs";
import { Client } from "irc-framework";
import { connectIrc } from "pipecmd/irc";
import { createBot } from "./pipeline.js";
import { closeOptions, onStopSignal } from "./stop.js";

function setting(name: string): string {
  const value = process.env[name]?.trim();
  if (!value) throw new Error(`set ${name} in .env.`);
  return value;
}

function giveUp(reason: string): never {
  console.error(`The bot could not run: ${reason}`);
  process.exit(1);
}

/** The replies with which a server refuses a login or a JOIN, such as 474 for a ban. */
const REFUSAL = /^(?:@\S+ )?:\S+ ((?:40[35]|46[45]|47\d) .*)/;

async function main() {
  if (existsSync(".env")) process.loadEnvFile();
  const host = setting("IRC_HOST");
  const nick = setting("IRC_NICK");
  const channels = setting("IRC_CHANNELS").split(/[\s,]+/);
  const { IRC_PORT, IRC_TLS, IRC_PASSWORD: password } = process.env;
  const tls = IRC_TLS !== "false";
  const port = Number(IRC_PORT) || (tls ? 6697 : 6667);

  const { bot, close } = await createBot();
  const client = new Client();
  const connection = connectIrc(client, bot);
  const onLost = () => giveUp(`there is no connection to ${host}:${port}.`);
  onStopSignal(async () => {
    await connection.close(closeOptions);
    await close();
    client.off("close", onLost).quit();
  });

  // This runs after a reconnect too.
  client.on("registered", () => channels.forEach((channel) => client.join(channel)));
  client.on("userlist", ({ channel }: { channel: string }) => console.log(`Joined ${channel}. Try !help.`));
  client.on("nick in use", () => giveUp(`the nick ${nick} is in use.`));
  client.on("nick invalid", () => giveUp(`the server refuses the nick ${nick}.`));
  client.on("sasl failed", () => console.error("The bot could not log in with IRC_PASSWORD."));
  client.on("raw", ({ line }: { line: string }) => {
    const refusal = REFUSAL.exec(line)?.[1];
    if (refusal) console.error(`The server said: ${refusal}`);
  });
  client.on("socket close", (error?: Error) => error && console.error(error.message));
  client.on("close", onLost);
  console.log(`Connecting to ${host}:${port} ${tls ? "with" : "without"} TLS.`);
  client.connect({ host, port, tls, nick, account: password ? { account: nick, password } : undefined });
}

main().catch((error: Error) => giveUp(error.message));
