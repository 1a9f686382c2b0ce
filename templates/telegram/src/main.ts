import { existsSync } from "node:fs";
import { Bot } from "grammy";
import { connectTelegram, publishMenu } from "pipecmd/telegram";
import { createBot } from "./pipeline.js";
import { briefly, closeOptions, onStopSignal } from "./stop.js";

async function main() {
  if (existsSync(".env")) process.loadEnvFile();
  const token = process.env.TELEGRAM_TOKEN?.trim();
  if (!token) throw new Error("set TELEGRAM_TOKEN in .env.");

  const { bot, commands, close } = await createBot();
  const telegram = new Bot(token);
  const connection = connectTelegram(telegram, bot, { commands });
  await publishMenu(telegram, commands);

  onStopSignal(async () => {
    await briefly(telegram.stop());
    await connection.close(closeOptions);
    await close();
  });
  await telegram.start({ onStart: ({ username }) => console.log(`Ready as @${username}. Try /help.`) });
}

main().catch((error: Error) => {
  console.error(`The bot could not run: ${error.message}`);
  process.exit(1);
});
