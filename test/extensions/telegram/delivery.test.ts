import { once } from "node:events";
import { createMemoryQuestionStore } from "pipecmd";
import { start, stopAll } from "./harness.js";
import { until } from "./stand-in/server.js";
import { ada, bob, group, privateChat } from "./stand-in/world.js";

afterEach(stopAll);

const ping = { name: "ping", run: () => "pong" };

test("a broadcast arrives whole at the bot's rate, and an answer passes it", async () => {
  const { telegram, connection, say, callsOf } = await start([ping], { options: { pace: undefined } });
  telegram.perSecond = 30;
  const ids = Array.from({ length: 100 }, (_, index) => 1000 + index);
  for (const id of ids) telegram.chats.set(id, privateChat({ id, first_name: "Reader" }));
  const sending = Promise.all(ids.map((id) => connection.send(id, "Reminder")));
  await say("/ping");
  expect(await sending).toEqual(ids.map(() => true));
  expect(callsOf("sendMessage")).toHaveLength(101);
  expect(telegram.sent.findIndex(({ text }) => text === "pong")).toBeLessThan(100);
}, 30_000);

test("a yes that was written before its question does not answer it, however late it arrives", async () => {
  const { telegram, say, after } = await start([{ name: "buy", confirm: "Sure?", run: () => "Bought" }]);
  const early = telegram.add({ chat: privateChat(ada), from: ada, text: "yes" });
  await say("/buy");
  expect(await after(() => telegram.deliver({ message: early }))).toEqual([]);
  expect(await say("yes")).toEqual(["Bought"]);
});

test("after downtime, a repeated yes does not confirm the new price", async () => {
  let price = 10;
  const buy = { name: "buy", confirm: () => `Buy for ${price}?`, run: () => `Bought for ${price}` };
  const pipeline = { questionStore: createMemoryQuestionStore() };
  const { telegram, say, disconnect } = await start([buy], { pipeline });
  await say("/buy");
  await disconnect();
  price = 999;
  for (let times = 0; times < 3; times++) await telegram.write("yes");
  const restarted = await start([buy, ping], { pipeline, on: telegram });
  await restarted.say("/ping", { from: bob });
  await until(() => telegram.sent.some(({ text }) => text === "pong"));
  await restarted.connection.drain();
  expect(
    telegram.sent.filter(({ chat }) => chat.id === ada.id).map(({ text }) => text.match(/B.*\d/)[0]),
  ).toEqual(["Buy for 10", "Buy for 999"]);
});

test("a command that is older than maxAge is skipped", async () => {
  const { say } = await start([ping], { options: { maxAge: 3_600_000 } });
  expect(await say("/ping", { date: Math.floor(Date.now() / 1000) - 22 * 3600 })).toEqual([]);
  expect(await say("/ping")).toEqual(["pong"]);
});

test("close with a timeout reports a request that hangs, and cuts it off", async () => {
  const { telegram, connection, errors } = await start([ping]);
  let cut;
  telegram.before = (method, params, response) => (
    (cut = once(response, "close")),
    new Promise(() => undefined)
  );
  await telegram.write("/ping", { chat: group });
  await until(() => Boolean(cut));
  await connection.close({ timeout: 50 });
  await cut;
  telegram.before = () => undefined;
  expect(errors.splice(0)).toEqual([expect.stringContaining("may not have arrived")]);
});
