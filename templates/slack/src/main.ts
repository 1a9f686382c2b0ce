import { existsSync } from "node:fs";
import { App } from "@slack/bolt";
import { connectSlack } from "pipecmd/slack";
import { createBot } from "./pipeline.js";
import { briefly, closeOptions, onStopSignal } from "./stop.js";

async function main() {
  if (existsSync(".env")) process.loadEnvFile();
  const { SLACK_BOT_TOKEN: token, SLACK_APP_TOKEN: appToken } = process.env;
  if (!token) throw new Error("set SLACK_BOT_TOKEN in .env.");
  if (!appToken) throw new Error("set SLACK_APP_TOKEN in .env.");

  const { bot, commands, close } = await createBot();
  const app = new App({ token, appToken, socketMode: true, deferInitialization: true });
  const connection = connectSlack(app, bot, { commands, slashCommand: "/bot" });
  await app.init();
  await app.start();

  onStopSignal(async () => {
    await briefly(app.stop());
    await connection.close(closeOptions);
    await close();
  });
  console.log("Ready. Try !help or /bot help.");
}

main().catch((error: Error) => {
  console.error(`The bot could not start: ${error.message}`);
  process.exit(1);
});
