// The example bot on Telegram. docs/platforms/telegram.md says where the token comes from.
import { Bot } from "grammy";
import { connectTelegram, publishMenu } from "pipecmd/telegram";
import { commands } from "../bot/commands.js";
import { bot as pipeline } from "../bot/pipeline.js";

function giveUp(message: string): never {
  console.error(message);
  process.exit(1);
}

const token = process.env.TELEGRAM_TOKEN?.trim();
if (!token) giveUp("Set TELEGRAM_TOKEN to the token that @BotFather gave you for your bot.");

// TELEGRAM_API_ROOT is for a Bot API server of your own.
const apiRoot = process.env.TELEGRAM_API_ROOT;
const bot = new Bot(token, { client: apiRoot ? { apiRoot } : {} });
const connection = connectTelegram(bot, pipeline, { commands });

try {
  await publishMenu(bot, commands);
  // Not earlier: stop() does nothing to a bot that has yet to start.
  const stop = () => bot.stop().finally(() => connection.close({ timeout: 5000 }));
  process.once("SIGINT", stop).once("SIGTERM", stop);
  await bot.start({ onStart: ({ username }) => console.log(`Ready as @${username}. Try /help.`) });
} catch (error) {
  giveUp(`TELEGRAM_TOKEN could not be used: ${(error as Error).message}`);
}
