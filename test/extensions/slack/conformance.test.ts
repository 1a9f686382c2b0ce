import { connectSlack } from "pipecmd/slack";
import { adapterChecks } from "pipecmd/testing";
import { features } from "./features.js";
import { ADA, BOB, BOT, GENERAL, startSlack } from "./stand-in.js";

const USERS = { ada: ADA, bob: BOB, bot: BOT };
const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const driverFor = (transport) => ({
  features: { ...features, closeTimeout: true, shares: true },
  markup: `<!channel> <@${BOB}> @here *bold* _it_ &amp;`,
  async start() {
    const slack = await startSlack();
    const app = await slack.startApp(transport);
    return {
      channelId: GENERAL,
      connect: (pipeline, options) => connectSlack(app, pipeline, { ...options, pace: () => [] }),
      say: (text, user) => slack.write(escape(text), { user: USERS[user] }),
      redeliver: slack.retry,
      press: (id, button, user) => slack.press(id, button, USERS[user]),
      acknowledged: () => slack.acknowledged,
      seen: () => slack.seen,
      async stop() {
        await slack.close();
        expect(slack.faults).toEqual([]);
      },
    };
  },
});

describe.each(["http", "socket"])("over %s", (transport) => {
  for (const { name, skip, run } of adapterChecks(driverFor(transport))) if (!skip) test(name, run, 60_000);
});
