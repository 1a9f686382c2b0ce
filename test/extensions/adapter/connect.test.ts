import { jest } from "@jest/globals";
import { setTimeout as sleep } from "node:timers/promises";
import {
  action,
  card,
  Conversation,
  createCommandPipeline,
  createMemoryQuestionStore,
  createPipeline,
  createRegistry,
  pages,
  Replier,
  arg,
} from "pipecmd";
import { connectChat } from "pipecmd/adapter";
import { until } from "../twitch/stand-in.js";
import { allFeatures, startSession } from "./memory.js";

function start(specs, platform?) {
  const commands = createRegistry<any>();
  for (const spec of specs) commands.add(spec);
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const session = startSession(allFeatures, { platform, options: { prefix: "!" } });
  const connection = session.connect(createCommandPipeline(commands, { onError }), { commands, onError });
  const log = () => session.seen().map(({ type, id, text }) => `${type} ${id} ${text}`);
  const seen = (count) => until(() => log().length >= count);
  return { session, connection, errors, log, seen };
}
const wipe = { name: "wipe", confirm: "Sure?", run: () => "Wiped." };
const fails = () => Promise.reject(new Error("down"));

test("a typed answer takes the buttons off, and so does a question that is asked again", async () => {
  const { session, connection, log, seen } = start([wipe]);
  session.say("!wipe");
  await seen(1);
  session.say("perhaps");
  await seen(3);
  session.say("yes");
  await connection.close();
  const second = session.seen().find(({ text }) => text.startsWith("Answer")).id;
  expect(log().filter((line) => line.startsWith("edit"))).toEqual([
    "edit m0 answered: undefined",
    `edit ${second} answered: yes`,
  ]);
});

test("a confirmation that another process has answered keeps its answer", async () => {
  const store = createMemoryQuestionStore();
  const [asker, other] = [startSession(), startSession()];
  const connections = [asker, other].map((session) => {
    const bot = createPipeline<any>()
      .wrap(Replier())
      .wrap(Conversation({ store, timeout: 77_000 }))
      .use(createCommandPipeline(createRegistry<any>().add(wipe), { replies: false }));
    return session.connect(bot, {});
  });
  const timers = jest.spyOn(globalThis, "setTimeout");
  asker.say("!wipe");
  await until(() => asker.seen().length);
  const [expire] = timers.mock.calls.findLast(([, delay]) => delay === 77_000);
  timers.mockRestore();
  const [{ id, buttons }] = asker.seen();
  other.press(id, buttons[0].id);
  await until(() => other.seen().length === 2);
  expire();
  asker.say("!wipe");
  await Promise.all(connections.map((each) => each.close()));
  expect(other.seen()[0]).toMatchObject({ type: "edit", id, text: "answered: yes" });
  expect(asker.seen().map(({ type }) => type)).toEqual(["post", "post"]);
});

test("a question whose run ended before it was shown loses its buttons", async () => {
  const run = (ctx) => void ctx.ask("Sure?", arg.boolean());
  const { session, connection, log, seen } = start([{ name: "go", run }]);
  session.say("!go");
  await seen(1);
  await connection.close();
  expect(log()).toEqual(["post m0 Sure?", "edit m0 answered: undefined"]);
});

test("a question that was not sent cannot be answered, and is reported once", async () => {
  const { session, connection, log, seen, errors } = start([wipe], (sound) => ({
    post: (to, body, how) => (how.kind === "question" ? fails() : sound.post(to, body, how)),
  }));
  session.say("!wipe");
  await seen(1);
  session.say("yes");
  await connection.close();
  expect(log().join()).not.toContain("Wiped");
  expect(errors).toEqual(["A reply in room was not sent: down."]);
});

test("a page whose message cannot be edited is posted", async () => {
  const args = { page: arg.integer().default(1) };
  const list = { name: "list", args, run: (ctx, { page }) => pages(["a", "b"], { page, size: 1 }) };
  const { session, connection, log, seen, errors } = start([list], () => ({ edit: fails }));
  session.say("!list");
  await seen(1);
  session.press("m0", session.seen()[0].buttons[0].id);
  await connection.close();
  expect([log()[1], errors]).toEqual(["post m1 b\nPage 2 of 2", ["down"]]);
});

test("text does not pass a card, and an action that is too long for a button is shown as a line", async () => {
  const { connection, log } = start([{ name: "say", args: "<text>", run: () => "" }]);
  const text = "x".repeat(70);
  void connection.send("room", card({ actions: [action("Say", "say", { text })] }));
  await connection.send("room", "after");
  expect(log()).toEqual([`post m0 Say: !say ${text}`, "post m1 after"]);
});

test("send reports what is no message, and what comes after close", async () => {
  const { connection, errors } = start([]);
  expect(await connection.send("room", { text: "hi" })).toBe(false);
  await connection.close();
  expect(await connection.send("room", "late")).toBe(false);
  await until(() => errors.length === 2);
  expect(errors).toEqual([expect.stringContaining("give it a card"), expect.stringContaining("is closed")]);
});

test("close does not wait out a retry-after, and reports the reply", async () => {
  const { connection, errors } = start([], () => ({ post: fails, retryAfter: () => 200_000 }));
  const sent = connection.send("room", "hello");
  await sleep(0);
  await connection.close();
  expect([await sent, errors]).toEqual([false, [expect.stringContaining("the adapter is closing")]]);
});

describe("progress", () => {
  async function logOf(finish, platform?) {
    async function run(ctx) {
      ctx.progress("one");
      await bot.seen(1);
      await sleep(0);
      return finish(ctx);
    }
    const bot = start([{ name: "work", run }], platform);
    bot.session.say("!work");
    await bot.connection.close();
    return bot.log();
  }

  test("shows its last line before the answer", async () => {
    expect(await logOf((ctx) => (ctx.progress("two"), "done"))).toEqual([
      "post m0 one",
      "edit m0 two",
      "post m2 done",
    ]);
  });

  test("is not edited after a last reply that the command sent itself", async () => {
    async function finish(ctx) {
      const sent = ctx.reply("done");
      ctx.progress("two");
      await sent;
    }
    expect(await logOf(finish)).toEqual(["post m0 one", "post m1 done"]);
  });

  test("is deleted where the platform can", async () => {
    const removed = [];
    await logOf(
      () => "done",
      () => ({ remove: (id) => removed.push(id) }),
    );
    expect(removed).toEqual(["m0"]);
  });

  test("is not posted for a command that ends at once", async () => {
    const { session, connection, log } = start([
      { name: "quick", run: (ctx) => (ctx.progress("one"), "done") },
    ]);
    session.say("!quick");
    await connection.close();
    expect(log()).toEqual(["post m0 done"]);
  });
});

test("a mistake in the platform throws, with the fix", () => {
  const connect = (platform) => () => connectChat(platform, createCommandPipeline(createRegistry<any>()));
  const plain = { text: (text) => [text], post: () => {} };
  expect(connect(undefined)).toThrow("needs text() and post()");
  expect(connect({ ...plain, maxButtonId: 32 })).toThrow("64 or more");
  expect(connect({ ...plain, maxButtonId: 64 })).toThrow("needs card()");
});
