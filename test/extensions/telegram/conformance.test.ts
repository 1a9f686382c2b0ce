import { Bot } from "grammy";
import { connectTelegram } from "pipecmd/telegram";
import { adapterChecks } from "pipecmd/testing";
import { features } from "./features.js";
import { listen, MODES } from "./harness.js";
import { mentionsIn } from "./stand-in/rules.js";
import { startTelegram } from "./stand-in/server.js";
import { ada, bob, group, me, TOKEN } from "./stand-in/world.js";

const people = { ada, bob, bot: me };

function toSeen({ type, message: { message_id, text = "", entities, document, reply_markup } }) {
  return {
    type: type === "notice" ? "post" : type,
    id: String(message_id),
    text: document?.text ?? text,
    buttons: reply_markup?.inline_keyboard
      ?.flat()
      .map((each) => ({ label: each.text, id: each.callback_data })),
    pings: type !== "notice" && mentionsIn(text, entities).length > 0,
    private: type === "notice",
  };
}

async function start(mode) {
  // The checks write plain lines, which privacy mode would keep from the bot.
  const telegram = await startTelegram({ privacy: false });
  let latest, stopListening;
  return {
    channelId: String(group.id),
    async connect(pipeline, options) {
      await stopListening?.();
      const bot = new Bot(TOKEN, { client: { apiRoot: telegram.url } });
      const connection = connectTelegram(bot, pipeline, { ...options, pace: () => [] });
      stopListening = await listen(bot, mode);
      return connection;
    },
    say: async (text, user) => (latest = await telegram.write(text, { chat: group, from: people[user] })),
    redeliver: () => telegram.deliver(latest),
    press: (id, data, user) => telegram.callBack(data, telegram.find(group.id, Number(id)), people[user]),
    acknowledged: () => [...telegram.queries.values()].filter(({ answered }) => answered).length,
    seen: () => telegram.log.map(toSeen),
    async stop() {
      await stopListening?.();
      await telegram.close();
      expect(telegram.faults).toEqual([]);
    },
  };
}

describe.each(MODES)("by %s", (mode) => {
  const driver = {
    features: { ...features, closeTimeout: true, shares: true },
    markup: "@bobby <b>bold</b> *bold* `code` &amp;",
    start: () => start(mode),
  };
  for (const { name, skip, run } of adapterChecks(driver)) if (!skip) test(name, run, 60_000);
});
