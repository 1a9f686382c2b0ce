// The example bot in Slack, over Socket Mode. docs/platforms/slack.md says where the tokens come from.
import { App } from "@slack/bolt";
import { connectSlack } from "pipecmd/slack";
import { commands } from "../bot/commands.js";
import { bot } from "../bot/pipeline.js";

const { SLACK_BOT_TOKEN: token, SLACK_APP_TOKEN: appToken, SLACK_COMMAND } = process.env;
if (!token || !appToken) {
  console.error("Set SLACK_BOT_TOKEN (xoxb-…) and SLACK_APP_TOKEN (xapp-…) to your app's tokens.");
  console.error("docs/platforms/slack.md says where to get them.");
  process.exit(1);
}

// Otherwise Bolt checks the token at once, and a wrong one is an unhandled rejection.
const app = new App({ token, appToken, socketMode: true, deferInitialization: true });
const slashCommand = SLACK_COMMAND || "/bot";
const connection = connectSlack(app, bot, { commands, slashCommand });

try {
  await app.init();
  await app.start();
} catch (error) {
  console.error(`The bot could not start: ${(error as Error).message}`);
  console.error("Check SLACK_BOT_TOKEN and SLACK_APP_TOKEN, and that Socket Mode is switched on.");
  process.exit(1);
}

// In this order, since Bolt would acknowledge events that a closed connection drops.
const stop = () => app.stop().finally(() => connection.close({ timeout: 5000 }));
process.once("SIGINT", stop).once("SIGTERM", stop);
console.log(`Ready. Try !help or ${slashCommand} help.`);
