import { jest } from "@jest/globals";
import { setImmediate as nextTurn } from "node:timers/promises";
import { card, createCommandPipeline, createRegistry } from "pipecmd";
import { connectChat } from "pipecmd/adapter";

beforeEach(() => void jest.useFakeTimers({ doNotFake: ["setImmediate", "nextTick", "queueMicrotask"] }));
afterEach(() => void jest.useRealTimers());

const pass = (ms) => jest.advanceTimersByTimeAsync(ms);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const never = () => new Promise(() => {});
const ping = { name: "ping", run: () => "pong" };

function start(specs, platform = {}, options = {}) {
  const commands = createRegistry<any>();
  for (const spec of specs) commands.add(spec);
  const [sent, errors] = [[], []];
  const onError = (error) => errors.push(error.message);
  const post = ({ channel }, text) => sent.push({ channel, text, at: performance.now() });
  const chat = connectChat<any, any, any, any>(
    { text: (text) => [text], post, ...platform },
    createCommandPipeline(commands, { onError }),
    { onError, ...options },
  );
  const say = (input, user = "ada", channel = "room", event = {}) =>
    chat.receive(
      { input, platform: "test", user: { id: user, name: user }, channel: { id: channel } },
      { to: { channel }, ...event },
    );
  const texts = () => sent.map(({ text }) => text);
  return { chat, say, sent, texts, errors, timeOf: (text) => sent.find((each) => each.text === text)?.at };
}

describe("positions", () => {
  function shop(platform?) {
    const state = { price: 10, paid: [] };
    const buy = {
      name: "buy",
      confirm: () => `For ${state.price}?`,
      run: () => void state.paid.push(state.price),
    };
    return { state, ...start([buy], platform) };
  }

  test("the second yes of a burst does not answer the question that the first has raised", async () => {
    const { state, say, texts } = shop();
    await say("!buy");
    state.price = 999;
    await Promise.all([say("yes"), say("yes")]);
    expect([state.paid, texts().at(-1)]).toEqual([[], expect.stringContaining("For 999?")]);
    await say("yes");
    expect(state.paid).toEqual([999]);
  });

  test("the platform's positions count, whenever a line is received", async () => {
    const { state, say } = shop({ positionOf: () => 50 });
    await say("!buy", "ada", "room", { position: 40 });
    await say("yes", "ada", "room", { position: 41 });
    expect(state.paid).toEqual([]);
    await say("yes", "ada", "room", { position: 51 });
    expect(state.paid).toEqual([10]);
  });

  test("a wall clock that is set back keeps no answer out", async () => {
    const { state, say } = shop();
    await say("!buy");
    jest.setSystemTime(Date.now() - 60_000);
    await say("yes");
    expect(state.paid).toEqual([10]);
  });
});

describe("a shared rate", () => {
  const sharedPace = () => [{ key: "bot", count: 30, per: 1000 }];
  const broadcast = (chat) =>
    Promise.all(Array.from({ length: 500 }, (_, index) => chat.send({ channel: `c${index}` }, "Reminder")));

  test("lets all of a broadcast arrive at that rate, and an answer go first", async () => {
    const { chat, say, sent, timeOf } = start([ping], { sharedPace });
    const sending = broadcast(chat);
    await pass(500);
    void say("!ping");
    await pass(16_000);
    expect([await sending, timeOf("pong")]).toEqual([Array(500).fill(true), 1000]);
    expect(sent.map(({ at }) => at)).toEqual(sent.map((_, index) => Math.floor(index / 30) * 1000));
  });

  test("lets an answer go first though its own channel waits for the broadcast", async () => {
    const { chat, say, sent } = start([ping], { sharedPace });
    void broadcast(chat);
    void chat.send({ channel: "c499" }, "Another");
    await pass(500);
    void say("!ping", "ada", "c499");
    await pass(17_000);
    const own = sent.filter(({ channel }) => channel === "c499");
    expect([own.map(({ text }) => text), sent.length]).toEqual([["Reminder", "Another", "pong"], 502]);
    expect(own.at(-1).at).toBeLessThanOrEqual(3000);
  });

  test("is waited for until close's timeout, and the rest is reported", async () => {
    const { chat, sent, errors } = start([], { sharedPace });
    void broadcast(chat);
    await Promise.all([chat.close({ timeout: 8500 }), pass(8500)]);
    expect([sent.length, errors.length]).toEqual([270, 230]);
    expect(errors[0]).toMatch(/^A reply in c270 was not sent: the adapter is closing/);
  });

  test("that has no key is named", async () => {
    const { chat, errors } = start([], { sharedPace: () => [{ count: 1, per: 1 }] });
    expect(await chat.send({ channel: "a" }, "hi")).toBe(false);
    expect(errors).toEqual([expect.stringContaining("sharedPace must give a list of { key, count, per }")]);
  });
});

describe("a rate that no post needs holds up no answer", () => {
  function startLimited(specs) {
    const changes = [];
    const change = () => void changes.push(performance.now());
    const bot = start([ping, ...specs], {
      sharedPace: (to, operation) =>
        operation === "post" ? [] : [{ key: "changes", count: 1, per: 60_000 }],
      card: ({ text, title }) => [text ?? title],
      maxButtonId: 100,
      ...{ edit: change, remove: change, removeButtons: change },
    });
    return { ...bot, changes };
  }

  test("when buttons wait to be taken off", async () => {
    const { say, texts, changes, errors } = startLimited([
      { name: "wipe", confirm: "Sure?", run: () => "Wiped." },
    ]);
    for (const line of ["!wipe", "yes", "!wipe", "yes"]) await Promise.all([void say(line), pass(10)]);
    expect([texts().filter((text) => text === "Wiped.").length, changes]).toEqual([2, [10]]);
    await pass(60_000);
    expect([changes, errors]).toEqual([[10, 60_010], []]);
  });

  test("when a page waits to be turned", async () => {
    const page = { name: "page", run: (ctx) => ctx.send({ ...card({ text: "Page" }), replaces: true }) };
    const { say, timeOf, changes, errors } = startLimited([page]);
    for (const clicked of [1, 2]) void say("!page", "ada", "room", { clicked });
    await pass(10);
    void say("!ping", "bob");
    await pass(60_000);
    expect([timeOf("pong"), changes, errors]).toEqual([10, [0, 60_000], []]);
  });

  test("and a message's edits still arrive in order, and at their channel's rate", async () => {
    const edits = [];
    const page = {
      name: "page",
      run: (ctx) => ctx.send({ ...card({ text: ctx.user.id }), replaces: true }),
    };
    const { say, errors } = start([page], {
      pace: () => [{ count: 1, per: 10 }],
      sharedPace: (to, operation) => (operation === "post" ? [] : [{ key: "edits", count: 2, per: 1000 }]),
      card: ({ text }) => [text],
      async edit(_, text) {
        if (text === "cy") await sleep(100);
        edits.push([text, performance.now()]);
      },
    });
    for (const user of ["ada", "bob", "cy", "di"]) void say("!page", user, "room", { clicked: 1 });
    await pass(2000);
    expect([edits, errors]).toEqual([Object.entries({ ada: 0, bob: 10, cy: 1100, di: 1110 }), []]);
  });

  test("when progress waits to be removed", async () => {
    const build = {
      name: "build",
      run: (ctx) => (ctx.progress("Building"), sleep(100).then(() => "Built.")),
    };
    const { say, timeOf, changes } = startLimited([build]);
    for (const user of ["ada", "bob"]) void say("!build", user);
    await pass(1000);
    void say("!ping");
    await pass(60_000);
    expect([timeOf("pong"), changes]).toEqual([1000, [100, 60_100]]);
  });
});

describe("progress", () => {
  const build = {
    name: "build",
    async run(ctx) {
      for (let done = 0; done < 100; done++) await sleep(500).then(() => ctx.progress("Building", { done }));
      return "Built.";
    },
  };

  test("takes half of a rate for edits, and holds up no answer", async () => {
    const edit = jest.fn();
    const sharedPace = (to, operation) =>
      operation === "edit" ? [{ key: "edits", count: 50, per: 60_000 }] : [];
    const { say, sent, timeOf, errors } = start([ping, build], { edit, sharedPace });
    for (const channel of "abcde") void say("!build", "ada", channel);
    await pass(40_000);
    await say("!ping", "bob", "a");
    await pass(10_100);
    expect([edit.mock.calls.length, timeOf("pong"), errors]).toEqual([25, 40_000, []]);
    expect(sent.filter(({ text }) => text === "Built.")).toHaveLength(5);
  });

  test("pauses alone when it is told to come back later", async () => {
    const edit = jest.fn(() => Promise.reject(new Error("limited")));
    const { say, timeOf, errors } = start([ping, build], { edit, retryAfter: () => 30_000 });
    void say("!build");
    await pass(10_000);
    await say("!ping", "bob");
    expect([edit.mock.calls.length, timeOf("pong")]).toEqual([1, 10_000]);
    await pass(30_000);
    expect([edit.mock.calls.length, errors]).toEqual([2, []]);
  });

  test("is removed after the answer, if the rate has nothing to spare", async () => {
    const removed = [];
    const platform = {
      edit() {},
      remove: () => removed.push(performance.now()),
      pace: () => [{ count: 2, per: 60_000 }],
    };
    const { say, timeOf } = start([build], platform);
    void say("!build");
    await pass(70_000);
    expect([timeOf("Built."), removed.length]).toEqual([50_000, 1]);
  });
});

describe("a user who fills a channel's queue", () => {
  const pace = () => [{ count: 1, per: 1000 }];
  const FULL = "Too many messages are waiting. Try again shortly.";

  test.each([
    ["at once", (text) => text],
    ["later", (text) => sleep(10).then(() => text)],
  ])(
    "gets an answer for each command that ran and answers %s, and keeps nobody waiting",
    async (_, answer) => {
      const run = jest.fn(() => answer("pong"));
      const { say, texts, timeOf, errors } = start(
        [
          { name: "ping", run },
          { name: "pay", run: () => "paid" },
        ],
        { pace },
        { maxQueue: 20 },
      );
      for (let count = 0; count < 50; count++) void say("!ping");
      await pass(500);
      void say("!pay", "bob");
      void say("just chatting");
      await pass(60_000);
      expect([run.mock.calls.length, texts().filter((text) => text === "pong").length]).toEqual([20, 20]);
      expect(timeOf("paid")).toBeLessThanOrEqual(5000);
      expect([texts().filter((text) => text === FULL).length, errors]).toEqual([2, []]);
    },
  );

  test("pays no cooldown for a command that had no room", async () => {
    const daily = { name: "daily", cooldown: { uses: 1, per: 86_400_000, refund: false }, run: () => "paid" };
    const { say, texts } = start([ping, daily], { pace }, { maxQueue: 1 });
    for (const line of ["!ping", "!daily"]) void say(line);
    await pass(5000);
    await say("!daily");
    expect(texts()).toEqual(["pong", FULL, "paid"]);
  });

  test("gets the reply that follows the answer to ctx.ask", async () => {
    const pay = { name: "pay", run: async (ctx) => `Paid ${await ctx.ask("Whom?")}.` };
    const { chat, say, texts, errors } = start([pay], { pace }, { maxQueue: 1 });
    void say("!pay");
    await pass(10);
    void chat.send({ channel: "room" }, "a");
    void say("!pay", "bob");
    await pass(10);
    void say("cy");
    await pass(10_000);
    expect([texts().at(-1), errors]).toEqual(["Paid cy.", []]);
  });

  test("keeps out no message of the bot's own", async () => {
    const { chat, say, errors } = start([ping], { pace }, { maxQueue: 20 });
    for (let count = 0; count < 25; count++) void say("!ping");
    await pass(10);
    for (let count = 0; count < 5; count++) void say("!ping");
    const [sent] = await Promise.all([chat.send({ channel: "room" }, "Reminder"), pass(60_000)]);
    expect([sent, errors]).toEqual([true, []]);
  });

  test("with commands that never end has room again after a minute", async () => {
    const { say, texts } = start([ping, { name: "hang", run: never }], {}, { maxQueue: 2 });
    for (const line of ["!hang", "!hang"]) void say(line);
    await say("!ping");
    await pass(60_000);
    await say("!ping");
    expect(texts()).toEqual([FULL, "pong"]);
  });

  test("can still answer a question, but is asked no new one", async () => {
    const wipe = { name: "wipe", confirm: "Sure?", run: () => "Wiped." };
    const { chat, say, texts, errors } = start([wipe], { pace }, { maxQueue: 2 });
    await say("!wipe");
    for (const text of "ab") void chat.send({ channel: "room" }, text);
    for (const user of ["bob", "cy"]) void say("!wipe", user);
    await nextTurn();
    void say("!wipe", "di");
    await nextTurn();
    void say("yes");
    await pass(10_000);
    expect([texts().filter((text) => !text.startsWith("Sure?")), errors]).toEqual([
      ["a", "b", FULL, "Wiped."],
      [],
    ]);
  });
});

describe("a request that is never answered", () => {
  test.each([
    [undefined, 60],
    [3000, 3],
  ])(
    "with a requestTimeout of %s fails after %i s, and frees its channel",
    async (requestTimeout, seconds) => {
      const post = (to, text) => (text === "first" ? never() : 1);
      const { chat, errors } = start([], { post, requestTimeout });
      const sending = ["first", "second"].map((text) => chat.send({ channel: "a" }, text));
      await pass(seconds * 1000);
      expect(await Promise.all(sending)).toEqual([false, true]);
      expect(errors).toEqual([
        `A reply in a may not have arrived: the platform did not answer in ${seconds} s.`,
      ]);
    },
  );

  test("is not made again, whatever retryAfter says", async () => {
    const post = jest.fn(never);
    const { chat } = start([], { post, retryAfter: () => 1000 });
    void chat.send({ channel: "a" }, "first");
    await pass(120_000);
    expect(post).toHaveBeenCalledTimes(1);
  });

  test("holds close() up for ten seconds", async () => {
    const { chat, errors } = start([], { post: never });
    void chat.send({ channel: "a" }, "first");
    await Promise.all([chat.close(), pass(10_000)]);
    expect(errors).toEqual([expect.stringContaining("did not answer in 10 s")]);
  });

  test("is given up at the timeout of a later close, with what waits behind it, and leaves no timer", async () => {
    const { chat, errors } = start([], { post: never });
    for (const text of ["first", "second"]) void chat.send({ channel: "a" }, text);
    await Promise.all([chat.close(), chat.close({ timeout: 2000 }), pass(2000)]);
    expect([errors, jest.getTimerCount()]).toEqual([
      [
        "A reply in a may not have arrived: the adapter closed before the platform answered.",
        "A reply in a was not sent: the adapter is closed.",
      ],
      0,
    ]);
  });
});

describe("close", () => {
  const wait = {
    name: "wait",
    run: (ctx, args, { signal }) =>
      new Promise((resolve, reject) => {
        setTimeout(resolve, 20_000, "Done.");
        signal.addEventListener("abort", () => reject(signal.reason));
      }),
  };

  test("aborts a run in time for its user to be told", async () => {
    const { chat, say, sent, errors } = start([wait]);
    void say("!wait");
    await Promise.all([chat.close({ timeout: 5000 }), pass(4000)]);
    expect([sent, errors]).toEqual([
      [{ channel: "room", text: "That was stopped before it finished.", at: 4000 }],
      [],
    ]);
  });

  test.each([
    "SIGTERM",
    0,
    new Event("abort"),
    new (class Socket {
      timeout = 1;
    })(),
  ])("as a listener that is given %p waits for the runs", async (given) => {
    const { chat, say, texts } = start([wait]);
    void say("!wait");
    await Promise.all([chat.close(given as any), pass(20_000)]);
    expect(texts()).toEqual(["Done."]);
  });

  test("that is called twice still waits for a rate limit that fits its timeout", async () => {
    const { chat, texts, errors } = start([], { pace: () => [{ count: 1, per: 3000 }] });
    for (const text of "ab") void chat.send({ channel: "a" }, text);
    for (const ms of [10, 5000]) await Promise.all([void chat.close({ timeout: 5000 }), pass(ms)]);
    expect([texts(), errors]).toEqual([["a", "b"], []]);
  });

  test("names a timeout that is no number of milliseconds", () =>
    expect(start([]).chat.close({ timeout: "5s" as any })).rejects.toThrow("timeout must be from 0 to"));
});

test("maxAge skips an older line, but not one whose time is unknown", async () => {
  const { say, sent } = start([ping], {}, { maxAge: 60_000 });
  const times = { old: Date.now() - 60_001, fresh: Date.now() - 60_000, unknown: undefined };
  for (const [channel, sentAt] of Object.entries(times)) await say("!ping", "ada", channel, { sentAt });
  expect(sent.map(({ channel }) => channel)).toEqual(["fresh", "unknown"]);
});
