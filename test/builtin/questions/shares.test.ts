// No user can crowd out another, and a store that is down stops only what needs it.
import { jest } from "@jest/globals";
import { action, card, createMemoryQuestionStore, createPipeline, Serialize } from "pipecmd";
import { gate, settle, summary, user } from "../../support/bot.js";
import { chatWith } from "./bot.js";

const wipe = { name: "wipe", confirm: "Wipe?", run: () => "wiped" };
const find = {
  name: "find",
  args: "<query>",
  run: (_, { query }) => card({ text: "found", actions: [action("Again", "find", { query })] }),
};
const line = (input, id, channel = "c") => ({
  input,
  platform: "x",
  ...user(id),
  channel: { id: channel },
  reply() {},
});

test.each([
  ["long buttons", (n) => [`!find ${"w".repeat(200)}${n}`, {}]],
  ["questions in many channels", (n) => ["!wipe", { channel: { id: `c${n}` } }]],
])("one user's %s do not push another's question out of the store", async (_, nth: any) => {
  const questionStore = createMemoryQuestionStore({ maxKeys: 600 });
  const { say } = chatWith([wipe, find], { questionStore });
  await say("!wipe");
  for (let n = 0; n < 700; n++) await say(nth(n)[0], { ...nth(n)[1], ...user("2") });
  expect([questionStore.size, await say("yes")]).toEqual([502, "wiped"]);
});

test("a user's share of the store is also limited in length, and their newest button works", async () => {
  const questionStore = createMemoryQuestionStore();
  const { say, click } = chatWith([find], { questionStore });
  for (let n = 0; n < 20; n++) await say(`!find ${"w".repeat(50_000)}`);
  expect(questionStore.size).toBe(7);
  expect((await click("Again")).replies[0]).toMatch(/^found/);
});

test("a burst of one user's long buttons cannot fill a slow store before their share is enforced", async () => {
  const { get, set, claim } = createMemoryQuestionStore({ maxKeys: 1200 });
  let disk: ReturnType<typeof gate> | undefined = undefined;
  const questionStore = {
    get,
    claim,
    set: async (key, record, ttl) => (set(key, record, ttl), void (await disk?.opened)),
  };
  const { say } = chatWith([wipe, find], { questionStore });
  await say("!wipe");
  disk = gate();
  const burst = Array.from({ length: 1300 }, (_, n) =>
    say(`!find ${"w".repeat(200)}`, { ...user("2"), channel: { id: `c${n}` } }),
  );
  await settle();
  disk.open();
  expect((await Promise.all(burst)).filter((reply) => reply.startsWith("found"))).toHaveLength(1300);
  expect(await say("yes")).toBe("wiped");
});

test("one user has at most 1,000 runs waiting in ctx.ask", async () => {
  const { pipeline } = chatWith([{ name: "name", run: (ctx) => ctx.ask("Name?") }]);
  const controller = new AbortController();
  const start = (id, channel) => pipeline.execute(line("!name", id, channel), { signal: controller.signal });
  const runs = [...Array.from({ length: 1001 }, (_, n) => start("1", `c${n}`)), start("2", "c0")];
  await settle();
  controller.abort();
  expect((await Promise.all(runs.slice(-3))).map(summary)).toEqual([
    "aborted",
    "tooManyQuestions",
    "aborted",
  ]);
});

test.each([{ maxQueue: 3 }, { maxTotal: 3 }])(
  "a full Serialize takes another user's run: %j",
  async (limit) => {
    const work = gate();
    const bot = createPipeline<any>()
      .wrap(Serialize(() => "all", limit))
      .pipe(async ({ input }) => (await work.opened, { output: input }));
    const runs = ["a1", "a2", "a3", "a4", "a5", "b1", "a6"].map((input) =>
      bot.execute(line(input, input[0])),
    );
    await settle();
    work.open();
    expect((await Promise.all(runs)).map(summary)).toEqual([
      "a1",
      "a2",
      "a3",
      "queueFull",
      "queueFull",
      "b1",
      "queueFull",
    ]);
  },
);

describe("while the store cannot be written to", () => {
  let logged;
  beforeEach(() => void (logged = jest.spyOn(console, "error").mockImplementation(() => undefined)));
  afterEach(() => logged.mockRestore());

  test.each([
    () => Promise.reject(new Error("down")),
    () => {
      throw new Error("down");
    },
  ])("a card is still sent, with a line to type for a button that is too long: %#", async (down) => {
    const { say, errors } = chatWith([find], {
      questionStore: { get: () => undefined, set: down, claim: down },
    });
    const query = "w".repeat(200);
    expect([await say(`!find ${query}`), errors]).toEqual([expect.stringContaining(`!find ${query}`), []]);
    expect(logged).toHaveBeenCalledTimes(1);
  });

  test("a command runs even if the store never answers", async () => {
    jest.useFakeTimers();
    const never = () => gate().opened;
    const reply = chatWith([], { questionStore: { get: never, set: never, claim: never } }).say("!ping");
    await jest.advanceTimersByTimeAsync(5000);
    jest.useRealTimers();
    expect(await reply).toBe("pong");
  });

  test("a yes that was meant for ctx.ask does not confirm the question that could not be ended", async () => {
    const { get, set, claim } = createMemoryQuestionStore();
    let isFull = false;
    const questionStore = {
      get,
      set,
      claim: (key, record) => (isFull ? Promise.reject(new Error("full")) : claim(key, record)),
    };
    const quiz = { name: "quiz", run: (ctx) => ctx.ask("Tea?") };
    const { say } = chatWith([wipe, quiz], { questionStore });
    const question = await say("!wipe");
    isFull = true;
    await say("!quiz");
    await say("yes");
    isFull = false;
    expect([await say("yes"), await say("yes")]).toEqual([question, "wiped"]);
  });

  test("an answer that cannot count is an error, and does not only bring the question back", async () => {
    const { get, set, claim } = createMemoryQuestionStore();
    let room = 1;
    const questionStore = {
      get,
      claim,
      set: (key, record, ttl) => (room-- > 0 ? set(key, record, ttl) : Promise.reject(new Error("full"))),
    };
    // Not in the test chat, where nothing queues and so the answer counts all the same.
    const { pipeline } = chatWith([wipe], { questionStore });
    await pipeline.execute(line("!wipe", "1"));
    expect(summary(await pipeline.execute(line("yes", "1")))).toEqual(new Error("full"));
  });

  test("a user who has a question open can run another command", async () => {
    const { get, set, claim } = createMemoryQuestionStore();
    let isFull = false;
    const questionStore = {
      get,
      set,
      claim: (key, record) => (isFull ? Promise.reject(new Error("full")) : claim(key, record)),
    };
    const { say } = chatWith([wipe], { questionStore });
    await say("!wipe");
    isFull = true;
    expect(await say("!ping")).toBe("pong");
  });
});
