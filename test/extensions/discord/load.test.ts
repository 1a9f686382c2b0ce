// Rate limits, full queues, late lines and closing.
import { once } from "node:events";
import { arg } from "pipecmd";
import { gate } from "../../support/bot.js";
import { labelsOf, startDialog } from "./dialog.js";
import { seenBy, slashData, until } from "./harness.js";
import { channels, idAt, users } from "./stand-in/world.js";

const say = { name: "say", args: "<text>", run: (ctx, { text }) => text };
const go = (run, more = {}) => ({ name: "go", run, ...more });
const POST = new RegExp(`^POST /channels/${channels.general.id}/messages`);
const textsOf = ({ discord }) => discord.posted.map(({ content }) => content);
const hasShown = (bot, text) => until(() => bot.latest()?.content?.includes(text));
const ago = (ms) => ({ id: idAt(Date.now() - ms) });

describe("rate limits", () => {
  test("one channel's 429 holds up no other channel, and no interaction", async () => {
    const bot = await startDialog([say]);
    const retry = gate();
    const headers = { "retry-after": "0.2", "x-ratelimit-remaining": "0", "x-ratelimit-reset-after": "0.2" };
    bot.discord.intercept(POST, () => ({ status: 429, body: { retry_after: 0.2, global: false }, headers }));
    bot.discord.intercept(POST, () => retry.opened);
    bot.discord.write("!say held");
    await until(() => bot.discord.requests.length);
    bot.discord.write("!say direct", { channel: channels.dm });
    const call = bot.discord.interact(2, slashData("say", { text: "slash" }));
    expect(await bot.send(channels.strict.id, "sent")).toBe(true);
    await until(() => bot.discord.posted.length === 2 && call.messages.length);
    expect([textsOf(bot).sort(), seenBy(call)]).toEqual([["direct", "sent"], ["slash"]]);
    retry.open();
    await bot.drain();
    expect([textsOf(bot).at(-1), bot.trouble()]).toEqual(["held", []]);
  });

  test("500 messages to as many channels all arrive, and an answer does not wait behind them", async () => {
    const bot = await startDialog([say]);
    const perSecond = 200; // Four times that of Discord, to keep the test short.
    bot.discord.limits.perSecond = bot.client.rest.options.globalRequestsPerSecond = perSecond;
    const ids = Array.from({ length: 500 }, () => bot.discord.openThread(channels.general).id);
    await until(() => bot.client.channels.cache.has(ids.at(-1)));
    const sending = Promise.all(ids.map((id) => bot.send(id, "Reminder.")));
    bot.discord.write("!say pong");
    expect(new Set(await sending)).toEqual(new Set([true]));
    await bot.drain();
    const reminded = bot.discord.posted.filter(({ content }) => content === "Reminder.");
    expect(reminded.map(({ channel_id }) => channel_id).sort()).toEqual(ids);
    expect([textsOf(bot).slice(0, 400).includes("pong"), bot.trouble()]).toEqual([true, []]);
  });

  test("an answer does not wait for progress that is held up", async () => {
    const [edit, finish] = [gate(), gate()];
    async function run(ctx) {
      ctx.progress("One");
      await until(() => bot.discord.posted.length);
      ctx.progress("Two");
      await finish.opened;
      return "Done.";
    }
    const bot = await startDialog([go(run)]);
    bot.discord.intercept(/^PATCH/, () => (finish.open(), edit.opened));
    bot.discord.write("!go");
    await hasShown(bot, "Done.");
    edit.open();
    await bot.drain();
    expect([[...bot.discord.sent.values()].map(({ content }) => content), bot.trouble()]).toEqual([
      ["Done."],
      [],
    ]);
  });
});

test("a user who fills a channel's queue has no more commands run, and another is still answered", async () => {
  const ran = [];
  const buy = { ...say, run: (ctx, { text }) => (ran.push(text), text) };
  const bot = await startDialog([buy], { options: { maxQueue: 4 } });
  const free = gate();
  bot.discord.intercept(POST, () => free.opened);
  for (let n = 0; n < 20; n++) bot.discord.write(`!say a${n}`);
  bot.discord.write("!say sam", { from: users.sam });
  await until(() => ran.includes("sam"));
  free.open();
  await bot.drain();
  expect(ran).toEqual(["a0", "a1", "a2", "a3", "sam"]);
  expect(textsOf(bot)).toEqual(expect.arrayContaining(ran));
});

describe("a line that was written before its question is no answer", () => {
  const confirms = go(() => "Ran.", { confirm: "Sure?" });
  const asks = go(async (ctx) => (await ctx.ask("Sure?", arg.boolean())) && "Ran.");

  test.each([
    ["a confirmation", "text", confirms],
    ["a confirmation", "slash", confirms],
    ["ctx.ask", "text", asks],
    ["ctx.ask", "slash", asks],
  ])("to %s of a %s command", async (_, how, spec) => {
    const bot = await startDialog([spec, say]);
    const early = ago(1);
    if (how === "text") bot.discord.write("!go");
    else bot.discord.interact(2, slashData("go"));
    await hasShown(bot, "Sure?");
    bot.discord.write("no", early);
    bot.discord.write("yes");
    await until(() => !bot.latest().content.includes("Sure?"));
    expect([bot.latest().content, bot.trouble()]).toEqual(["Ran.", []]);
  });

  test("though the question fills a deferred response that is older than the line", async () => {
    let early;
    async function run(ctx) {
      await until(() => ctx.interaction.deferred);
      const deferredAt = Date.now();
      await until(() => Date.now() > deferredAt + 2);
      early = ago(0);
      // The bot knows only that the question is no older than the interaction and its own time since.
      const lag = Date.now() - ctx.interaction.createdTimestamp;
      await until(() => Date.now() > deferredAt + 2 * lag + 10);
      return `${await ctx.ask("Sure?", arg.boolean())}!`;
    }
    const bot = await startDialog([go(run)], { options: { deferAfter: 0 } });
    bot.discord.interact(2, slashData("go"));
    await hasShown(bot, "Sure?");
    bot.discord.write("no", early);
    bot.discord.write("yes");
    await hasShown(bot, "!");
    expect(bot.latest().content).toBe("true!");
  });
});

test("maxAge skips a command that is older, and without it any command runs", async () => {
  const [strict, lax] = [await startDialog([say], { options: { maxAge: 60_000 } }), await startDialog([say])];
  expect(await strict.say("!say old", ago(22 * 3_600_000))).toBe("");
  expect(await strict.say("!say new", ago(1000))).toBe("new");
  expect(await lax.say("!say old", ago(22 * 3_600_000))).toBe("old");
});

describe("close({ timeout })", () => {
  const start = (bot, how) =>
    how === "text" ? bot.discord.write("!go") : bot.discord.interact(2, slashData("go"));

  test.each(["text", "slash"])("aborts a %s command that still runs", async (how) => {
    let signal;
    const run = (ctx, args, run) => once((signal = run.signal), "abort").then(() => undefined);
    const bot = await startDialog([go(run)]);
    start(bot, how);
    await until(() => signal);
    await bot.close({ timeout: 3000 });
    expect([signal.aborted, bot.trouble()]).toEqual([true, []]);
  });

  test.each(["text", "slash"])("tells the user whom a %s command was asking", async (how) => {
    const bot = await startDialog([go((ctx) => ctx.ask("Sure?", arg.boolean()))]);
    start(bot, how);
    await hasShown(bot, "Sure?");
    const question = bot.latest();
    await bot.close({ timeout: 30_000 });
    expect([labelsOf(question), bot.discord.sent.size, bot.latest().content]).toEqual([
      [],
      2,
      "The bot is stopping, so that was cancelled. Try again shortly.",
    ]);
  });

  test("reports the replies and messages that were not sent", async () => {
    const bot = await startDialog([say]);
    for (const pattern of [POST, /callback$/])
      bot.discord.intercept(pattern, () => new Promise(() => undefined));
    bot.discord.write("!say a");
    bot.discord.interact(2, slashData("say", { text: "b" }));
    await until(() => bot.discord.requests.length === 2);
    const sending = bot.send(channels.general.id, "c");
    await bot.close({ timeout: 50 });
    expect(await sending).toBe(false);
    const lost = expect.stringMatching(
      `^A message in channel ${channels.general.id} (may not have arrived|was not sent)`,
    );
    expect(bot.errors.map(({ message }) => message)).toEqual([lost, lost, lost]);
  });
});
