import { jest } from "@jest/globals";
import { arg, createPipeline, Parallel, provide, Serialize, Timeout } from "pipecmd";
import { gate, settle, summary, user } from "../../support/bot.js";
import { chatWith } from "./bot.js";

const name = { name: "name", run: async (ctx) => `Hi ${await ctx.ask("Name?")}` };
const line = (input, id = "1", more = {}) => ({
  input,
  platform: "x",
  ...user(id),
  channel: { id: "c" },
  reply() {},
  ...more,
});
afterEach(() => void jest.useRealTimers());

test("a wrap's onPause is told when a question inside it starts and ends", async () => {
  const told = [];
  const onPause = (pause) => (told.push("start"), pause.onEnd(() => told.push("end")));
  const { say } = chatWith([name], { use: createPipeline<any>().wrap((_, next) => next({}, { onPause })) });
  await say("!name");
  expect(told).toEqual(["start"]);
  expect([await say("Ada"), told]).toEqual(["Hi Ada", ["start", "end"]]);
});

test("a wrap's cannotPause makes ctx.ask an error inside it, and not after it", async () => {
  const lock = createPipeline<any>().wrap((_, next) => next({}, { cannotPause: "inside the lock." }));
  const inside = chatWith([name], { use: lock });
  await inside.say("!name");
  expect(inside.errors[0].message).toBe("ctx.ask() cannot wait for an answer inside the lock.");
  const after = chatWith([name], { use: createPipeline<any>().pipe(lock) });
  expect(await after.say("!name")).toMatch(/^Name\?/);
});

test("a cannotPause in one lane of Parallel leaves another lane free to ask", async () => {
  const work = gate();
  const locked = createPipeline<any>()
    .wrap((_, next) => next({}, { cannotPause: "inside the lock." }))
    .pipe(() => work.opened);
  const asks = async (ctx) => provide({ who: await ctx.ask("Name?") });
  const { say } = chatWith([{ name: "both", use: Parallel(locked, asks), run: (ctx) => ctx.who }]);
  expect(await say("!both")).toMatch(/^Name\?/);
  work.open(provide({}));
  expect(await say("Ada")).toBe("Ada");
});

test("a Timeout counts the time before a question and after it together", async () => {
  jest.useFakeTimers();
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const run = async (ctx, { ms }) => (await sleep(600), await ctx.ask("Go?"), await sleep(ms), "done");
  for (const [ms, outcome] of [
    [300, "done"],
    [500, "timeout"],
  ]) {
    const { pipeline } = chatWith([{ name: "go", args: { ms: arg.integer() }, run }], { timeout: 1000 });
    const ended = pipeline.execute(line(`!go ${ms}`));
    await jest.advanceTimersByTimeAsync(30_000);
    await pipeline.execute(line("yes"));
    await jest.advanceTimersByTimeAsync(1000);
    expect(summary(await ended)).toBe(outcome);
  }
});

describe("Serialize passes the key on", () => {
  test("when a run is aborted while its line is offered to the run that asks", async () => {
    jest.useFakeTimers();
    const lookUp = gate();
    let isSlow = false;
    const prefix = async () => (isSlow && (await lookUp.opened), "!");
    const bot = createPipeline<any>()
      .wrap(Timeout(200))
      .wrap(Serialize(() => "all"))
      .use(chatWith([name], { prefix }).pipeline);
    void bot.execute(line("!name"));
    await settle();
    isSlow = true;
    const late = bot.execute(line("!ping"));
    await jest.advanceTimersByTimeAsync(300);
    isSlow = false;
    lookUp.open();
    await settle();
    const next = bot.execute(line("!ping", "2"));
    await jest.advanceTimersByTimeAsync(300);
    expect([summary(await late), summary(await next)]).toEqual(["timeout", "pong"]);
  });

  test("when one signal aborts both the run in progress and those that wait", async () => {
    const work = gate();
    const controller = new AbortController();
    const bot = createPipeline<any>()
      .wrap(Serialize(() => "all"))
      .pipe(async ({ id }) => (await work.opened, id));
    const runs = [1, 2].map((id) => bot.execute({ id }, { signal: controller.signal }));
    const last = bot.execute({ id: 3 });
    controller.abort();
    work.open();
    expect([summary(await runs[1]), (await last).data]).toEqual(["aborted", 3]);
  });
});

describe("the host is told of a question that ends without an answer", () => {
  const wipe = { name: "wipe", confirm: "Sure?", run: () => "wiped" };
  async function closedBy(lines) {
    const [shown, closed] = [[], []];
    const dialogHost = { show: ({ id }) => shown.push(id), closed: (id) => closed.push(id) };
    const { pipeline } = chatWith([name, wipe]);
    for (const input of lines) {
      void pipeline.execute(line(input, "1", { dialogHost }));
      await settle();
    }
    return closed.map((id) => shown.indexOf(id));
  }

  test.each([
    [["!name", "!ping"], [0]],
    [["!name", "Ada"], []],
    [["!wipe", "!ping"], [0]],
    [["!wipe", "what", "eh", "hm"], [0]],
    [["!wipe", "no"], []],
  ])("%j", async (lines, expected) => {
    expect(await closedBy(lines)).toEqual(expected);
  });
});
