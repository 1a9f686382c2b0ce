// A yes covers what was shown, and only that.
import { readFileSync } from "node:fs";
import { jest } from "@jest/globals";
import {
  arg,
  ArgParser,
  CommandResolver,
  Confirm,
  Conversation,
  createMemoryQuestionStore,
  createPipeline,
  createRegistry,
  Executor,
  Prefix,
  proceed,
  provide,
  Serialize,
  SplitString,
} from "pipecmd";
import { createTestChat } from "pipecmd/testing";
import { gate, settle, summary, user } from "../../support/bot.js";
import { chatWith } from "./bot.js";

let price, done;
beforeEach(() => void ([price, done] = [10, []]));
afterEach(() => void jest.useRealTimers());
const buy = (more = {}) => ({
  name: "buy",
  confirm: () => `Buy for ${price}?`,
  run: () => void done.push(price),
  ...more,
});

/** A channel whose messages are numbered. Each `write` gives a context that any process can take, at any later time. */
function numberedChannel() {
  const shown = [];
  let count = 0;
  const show = async ({ text }) => (shown.push(text), ++count);
  const fields = { platform: "x", ...user("1"), channel: { id: "c" }, reply() {} };
  const write = (input) => ({ ...fields, input, dialogHost: { position: ++count, show } });
  return { shown, write };
}

describe("a line that was written before its question was posted", () => {
  test("does not answer it, in the process that asked or in another", async () => {
    const questionStore = createMemoryQuestionStore();
    const [first, second] = [0, 1].map(() => chatWith([buy()], { questionStore }).pipeline);
    const { write, shown } = numberedChannel();
    await first.execute(write("!buy"));
    price = 999;
    const [yes, again, more] = [write("yes"), write("yes"), write("yes")];
    await first.execute(yes);
    await first.execute(again);
    await second.execute(more);
    expect([shown, done]).toEqual([["Buy for 10?", "Buy for 999?"], []]);
    await second.execute(write("yes"));
    expect(done).toEqual([999]);
  });

  test("does not answer a question that another process has not posted, which is shown instead", async () => {
    jest.useFakeTimers();
    const questionStore = createMemoryQuestionStore();
    const [stuck, second] = [0, 1].map(() => chatWith([buy()], { questionStore }).pipeline);
    const { write, shown } = numberedChannel();
    void stuck.execute({ ...write("!buy"), dialogHost: { show: () => gate().opened } });
    await settle();
    const early = second.execute(write("yes"));
    await jest.advanceTimersByTimeAsync(2500);
    expect([summary(await early), shown, done]).toEqual(["questionAsked", ["Buy for 10?"], []]);
    await second.execute(write("yes"));
    expect(done).toEqual([10]);
  });

  test("does not answer a question that the line before it has had shown, where lines have no position", async () => {
    jest.useFakeTimers();
    const questionStore = createMemoryQuestionStore();
    const [stuck, second] = [0, 1].map(() => chatWith([buy()], { questionStore }).pipeline);
    const line = (input, reply) => ({ ...numberedChannel().write(input), dialogHost: undefined, reply });
    void stuck.execute(line("!buy", () => gate().opened));
    await settle();
    const slowly = () => new Promise((resolve) => setTimeout(resolve, 1000));
    for (const input of ["yes", "yes"]) void second.execute(line(input, slowly));
    await jest.advanceTimersByTimeAsync(5000);
    expect(done).toEqual([]);
    await second.execute(line("yes", () => undefined));
    expect(done).toEqual([10]);
  });

  test("does not answer a question that is shown again after a wrong answer and an outage", async () => {
    const { get, set, claim } = createMemoryQuestionStore();
    let isFull = false;
    const questionStore = {
      get,
      set,
      claim: (key, record) => (isFull ? Promise.reject(new Error("full")) : claim(key, record)),
    };
    const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
    const quiz = { name: "quiz", run: (ctx) => ctx.ask("Tea?") };
    const { pipeline } = chatWith([buy(), quiz], { questionStore });
    const { write } = numberedChannel();
    for (const input of ["!buy", "maybe"]) await pipeline.execute(write(input));
    isFull = true;
    void pipeline.execute(write("!quiz"));
    await settle();
    isFull = false;
    for (const line of ["yes", "yes", "yes"].map(write)) await pipeline.execute(line);
    logged.mockRestore();
    expect(done).toEqual([]);
    await pipeline.execute(write("yes"));
    expect(done).toEqual([10]);
  });

  test("does not answer a question that is asked anew, even where lines have no position", async () => {
    jest.useFakeTimers();
    const { pipeline } = chatWith([buy()]);
    const reply = () => new Promise((resolve) => setTimeout(resolve, 200));
    const send = (input) =>
      void pipeline.execute({ ...numberedChannel().write(input), dialogHost: undefined, reply });
    send("!buy");
    await jest.advanceTimersByTimeAsync(300);
    price = 999;
    send("yes");
    await jest.advanceTimersByTimeAsync(100);
    send("yes");
    await jest.advanceTimersByTimeAsync(1000);
    expect(done).toEqual([]);
  });

  test.each([
    [{ run: async (ctx) => void done.push(await ctx.ask("Name?")) }],
    [
      {
        args: { name: arg.string().prompt({ kind: "input", message: "Name?" }) },
        run: (_, { name }) => void done.push(name),
      },
    ],
  ])("is no answer to ctx.ask or a prompt either: %#", async (spec) => {
    const { pipeline } = chatWith([{ name: "rename", ...spec }]);
    const { write } = numberedChannel();
    for (const line of [write("!rename"), write("hello??")]) {
      void pipeline.execute(line);
      await settle();
    }
    await pipeline.execute(write("Ada"));
    await settle();
    expect(done).toEqual(["Ada"]);
  });
});

test("a line that follows the question counts, though the platform's word of the post comes later", async () => {
  jest.useFakeTimers();
  const { pipeline } = chatWith([buy()]);
  const { write } = numberedChannel();
  const show = () => new Promise((resolve) => setTimeout(resolve, 1000, 1.5));
  void pipeline.execute({ ...write("!buy"), dialogHost: { position: 1, show } });
  await settle();
  void pipeline.execute(write("yes"));
  await jest.advanceTimersByTimeAsync(1100);
  expect(done).toEqual([10]);
});

test("where nothing queues, a question counts as posted though its process stopped before noting that", async () => {
  jest.useFakeTimers();
  const questionStore = createMemoryQuestionStore();
  const set = (key, record, ttl) =>
    key.includes("posted") ? gate().opened : questionStore.set(key, record, ttl);
  void chatWith([buy()], { questionStore: { ...questionStore, set } }).say("!buy");
  await settle();
  void chatWith([buy()], { questionStore }).say("yes");
  await jest.advanceTimersByTimeAsync(2500);
  expect(done).toEqual([10]);
});

test("a record of version 2 opens, with the position of its question", async () => {
  const sample = JSON.parse(readFileSync(new URL("./stored-v2.json", import.meta.url), "utf8"));
  const questionStore = createMemoryQuestionStore();
  for (const [key, record] of Object.entries(sample)) questionStore.set(key, JSON.stringify(record), 1000);
  const { pipeline } = chatWith([buy({ args: "<item>" })], { questionStore });
  const line = numberedChannel().write("yes");
  await pipeline.execute({ ...line, dialogHost: { position: 1 } });
  expect(done).toEqual([]);
  await pipeline.execute({ ...line, dialogHost: { position: 3 } });
  expect(done).toEqual([10]);
});

test("of two questions that two processes post at once, the later is the one that a yes answers", async () => {
  jest.useFakeTimers();
  const memory = createMemoryQuestionStore();
  const slow =
    (method) =>
    async (...args) => (await new Promise((resolve) => setTimeout(resolve, 40)), memory[method](...args));
  const questionStore = { get: slow("get"), set: slow("set"), claim: slow("claim") };
  const specs = ["wipe", "tea"].map((name) => ({
    name,
    confirm: `${name}?`,
    run: () => void done.push(name),
  }));
  const [first, second] = [0, 1].map(() => chatWith(specs, { questionStore }).pipeline);
  for (let gap = 0; gap <= 200; gap += 10) {
    const { write, shown } = numberedChannel();
    void first.execute(write("!wipe"));
    await jest.advanceTimersByTimeAsync(gap);
    void second.execute(write("!tea"));
    await jest.advanceTimersByTimeAsync(1000);
    void first.execute(write("yes"));
    await jest.advanceTimersByTimeAsync(1000);
    expect([shown.at(-1), done.splice(0)]).toEqual(["tea?", ["tea"]]);
  }
});

describe("a run that has waited in a wrap of its command's use", () => {
  /** Any transaction: the run waits for a lock, whose holder changes the price. */
  const waits = () => createPipeline<any>().wrap(async (_, next) => (await 0, (price = 999), next()));

  test("is asked anew if what was confirmed has changed", async () => {
    const { say } = chatWith([buy({ use: waits() })]);
    await say("!buy");
    expect([await say("yes"), done]).toEqual([expect.stringMatching(/^That has changed.*\nBuy for 999/), []]);
    await say("yes");
    expect(done).toEqual([999]);
  });

  test("is asked anew if an argument would now be looked up as something else, and costs no use", async () => {
    const args = { item: arg.custom(() => ({ price })) };
    const cooldown = { uses: 1, per: 60_000, refund: false };
    const { say } = chatWith([
      buy({ args, cooldown, confirm: (_, { item }) => `Pay ${item.price}?`, use: waits() }),
    ]);
    await say("!buy hat");
    expect([await say("yes"), done]).toEqual([expect.stringMatching(/Pay 999/), []]);
    await say("yes");
    expect(done).toEqual([999]);
  });

  const capped = ({ args }) => provide({ args: { ...args, count: Math.min(args.count, 5) } });
  const cappingChat = (spec) =>
    createTestChat(
      createPipeline<any>()
        .wrap(Conversation())
        .pipe(Prefix({ prefix: "!" }))
        .pipe(SplitString())
        .pipe(CommandResolver(createRegistry<any>().add(spec)))
        .pipe(ArgParser())
        .pipe(capped)
        .pipe(Confirm())
        .pipe(Executor()),
    );
  test.each([
    [
      "of the pipeline",
      arg.custom((name) => ({ name })),
      (spec) => cappingChat(buy({ ...spec, use: waits() })),
    ],
    [
      "of its use",
      arg.string(),
      (spec) => chatWith([buy({ ...spec, use: createPipeline<any>().pipe(capped).use(waits()) })]),
    ],
  ])("runs at the first yes though a stage %s has replaced an argument", async (_, item, chatFor) => {
    const args = { item, count: arg.integer() };
    const { send } = chatFor({ args, confirm: "Sure?", run: (_, { count }) => void done.push(count) });
    await send("!buy hat 500");
    await send("yes");
    expect(done).toEqual([5]);
  });

  test("is not asked again behind a wrap that does not wait, such as one that takes a fee", async () => {
    const use = createPipeline<any>().wrap(async (_, next) => ((price = 0), next()));
    const { say } = chatWith([buy({ checks: [() => price > 0], use })]);
    await say("!buy");
    await say("yes");
    expect(done).toEqual([0]);
  });

  test("is asked for a yes that it did not need before", async () => {
    const { say } = chatWith([buy({ confirm: () => price > 100 && `Really ${price}?`, use: waits() })]);
    expect([await say("!buy"), done]).toEqual(["Really 999? (yes/no)", []]);
  });

  test.each(["checks", "access"])("is refused if its %s no longer pass", async (kind) => {
    const { send } = chatWith([buy({ confirm: undefined, [kind]: [() => price < 100], use: waits() })]);
    expect([summary((await send("!buy")).result), done]).toEqual(["failedChecks", []]);
  });

  test("is checked before the later stages of the use, which may spend what the check looks at", async () => {
    const use = waits().pipe(() => ((price = 0), proceed()));
    await chatWith([buy({ confirm: undefined, checks: [() => price > 0], use })]).say("!buy");
    expect(done).toEqual([0]);
  });

  test("does not run if a recover swallows the error of a check", async () => {
    const check = () => price < 100 || Promise.reject(new Error("down"));
    const { say, errors } = chatWith([
      buy({ confirm: undefined, checks: [check], use: waits().recover(proceed) }),
    ]);
    await say("!buy");
    expect([done, errors[0].message]).toEqual([[], "down"]);
  });

  test("is checked again behind a Serialize too", async () => {
    const use = createPipeline<any>().wrap(Serialize(() => "shop"));
    const run = async () => (await 0, void done.push((price -= 10)));
    const { say } = chatWith([buy({ confirm: undefined, checks: [() => price >= 10], use, run })]);
    await Promise.all([say("!buy"), say("!buy", user("2"))]);
    expect(done).toEqual([0]);
  });
});

test.each([
  [[{ id: "hat", quantity: 1 }], [{ id: "hat", quantity: 500 }]],
  [
    { id: 1, to: { id: 2, iban: "A" } },
    { id: 1, to: { id: 2, iban: "B" } },
  ],
])("plain data is compared whole, whatever ids it has: %j", async (before, after) => {
  let cart: unknown = before;
  const { say } = chatWith([buy({ args: { cart: arg.custom(() => cart) }, confirm: "Order?" })]);
  await say("!buy mine");
  cart = after;
  expect([await say("yes"), done]).toEqual([expect.stringMatching(/^That has changed/), []]);
});

describe("after ctx.ask", () => {
  const wipe = (guards) => ({
    name: "wipe",
    ...guards,
    run: async (ctx) => void done.push(await ctx.ask("What?")),
  });

  test.each([
    [{ access: [(ctx) => ctx.scopes.includes("admin")] }, "failedChecks"],
    [{ permissions: ["admin"] }, "missingPermissions"],
  ])("the guards are asked with the fields of the answer: %j", async (guards, code) => {
    const { send } = chatWith([wipe(guards)], { getPermissions: (ctx) => ctx.scopes });
    await send("!wipe", { scopes: ["admin"] });
    expect([summary((await send("all", { scopes: [] })).result), done]).toEqual([code, []]);
  });

  test("the adapter's user is that of the answer", async () => {
    const { send } = chatWith([wipe({ access: [(ctx) => ctx.user.isAdmin] })]);
    await send("!wipe", { user: { id: "1", name: "Ada", isAdmin: true } });
    await send("all", { user: { id: "1", name: "Ada", isAdmin: false } });
    expect(done).toEqual([]);
  });

  test("access still has the fields of later stages, and the checks are left alone", async () => {
    const use = ({ user }) => provide({ user: { ...user, isAdmin: true }, roles: ["admin"] });
    const access = [(ctx) => ctx.user.isAdmin && ctx.roles.includes("admin")];
    const { say } = chatWith([wipe({ access, checks: [() => price === 10] })], { use });
    await say("!wipe", { roles: [] });
    price = 0;
    await say("all", { roles: [] });
    expect(done).toEqual(["all"]);
  });
});
