import { jest } from "@jest/globals";
import {
  ArgParser,
  Checks,
  CommandResolver,
  Cooldown,
  createMemoryCooldownStore,
  createPipeline,
  Executor,
  SplitString,
  Timeout,
} from "pipecmd";
import { botWith, summary, user } from "../../support/bot.js";

const run = () => "ran";
const once = { uses: 1, per: 1000 };
beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test("it refuses with the time left, for aliases and subcommands too, until the window ends", async () => {
  const { send, outcome } = botWith([
    { name: "a", aliases: ["z"], cooldown: { uses: 2, per: 1000 }, run, subcommands: { b: { run } } },
  ]);
  expect([await outcome("!z"), await outcome("!a b")]).toEqual(["ran", "ran"]);
  jest.advanceTimersByTime(400);
  expect((await send("!a")).result.data.reason).toEqual({ code: "cooldown", retryAfter: 600 });
  jest.advanceTimersByTime(600);
  expect(await outcome("!a")).toBe("ran");
});

test.each([
  [400, ["ran", "cooldown"]],
  [600, ["ran", "ran", "cooldown"]],
])(
  "a call that fails after %i ms is refunded to the window that counted it, and to no other",
  async (ms, later) => {
    const failing = (_, { how }) =>
      how ? new Promise((_, reject) => setTimeout(reject, ms, new Error("no"))) : "ran";
    const { outcome } = botWith(
      [{ name: "a", args: "[how]", cooldown: { uses: 2, per: 2000 }, run: failing }],
      {
        cooldown: { refund: true },
      },
    );
    await outcome("!a");
    await jest.advanceTimersByTimeAsync(1500);
    const slow = outcome("!a slowly");
    await jest.advanceTimersByTimeAsync(Math.min(ms, 550));
    const first = await outcome("!a");
    await jest.advanceTimersByTimeAsync(50);
    await slow;
    const outcomes = [first];
    while (outcomes.length < later.length) outcomes.push(await outcome("!a"));
    expect(outcomes).toEqual(later);
  },
);

const guild = (id) => ({ guild: { id } });
test.each([
  [undefined, { channel: { id: "other" } }, user("2")],
  ["user", guild("g"), { platform: "other" }],
  ["channel", user("2"), { channel: { id: "other" } }],
  ["guild", user("2"), guild("test")],
  [(ctx) => ctx.team ?? "none", user("2"), { team: "red" }],
])("scope %s is shared with %j and not with %j", async (scope, same, other) => {
  const { outcome } = botWith([{ name: "a", cooldown: { ...once, scope }, run }]);
  expect([await outcome("!a"), await outcome("!a", same), await outcome("!a", other)]).toEqual([
    "ran",
    "cooldown",
    "ran",
  ]);
});

test("a global scope is shared by all, and an unknown holder is an error", async () => {
  const { outcome } = botWith([
    { name: "a", cooldown: { ...once, scope: "global" }, run },
    { name: "b", cooldown: once, run },
  ]);
  expect([await outcome("!a"), await outcome("!a", { ...user("2"), platform: "other" })]).toEqual([
    "ran",
    "cooldown",
  ]);
  expect((await outcome("!b", { user: undefined })).message).toContain("ctx.user.id");
});

test("a typo, a failed check and an exempt call cost nothing", async () => {
  const spec = { name: "a", args: "<n:int>", checks: [(ctx, { n }) => n > 0], cooldown: once, run };
  const { outcome } = botWith([spec], { cooldown: { exempt: async (ctx) => ctx.vip } });
  const calls = [["!a x"], ["!a 0"], ["!a 1", { vip: true }], ["!a 1"], ["!a 1", { vip: "yes" }]];
  const outcomes = [];
  for (const [line, ctx] of calls) outcomes.push(await outcome(line, ctx));
  expect(outcomes).toEqual([["notANumber"], "failedChecks", "ran", "ran", "cooldown"]);
});

test("it is charged once a run, and refuses to stand before Checks", async () => {
  const { commands } = botWith([{ name: "a", checks: [() => true], cooldown: once, run }]);
  const base = createPipeline<any>().pipe(SplitString()).pipe(CommandResolver(commands)).pipe(ArgParser());
  const cooldown = Cooldown();
  const ctx = { input: "a", ...user("1") };
  expect(summary(await base.pipe(cooldown).execute(ctx)).message).toContain(
    "Add .pipe(Checks()) before Cooldown()",
  );
  expect(summary(await base.pipe(Checks()).pipe(cooldown).pipe(cooldown).pipe(Executor()).execute(ctx))).toBe(
    "ran",
  );
});

test("a subcommand's refusal does not charge its parent", async () => {
  const { outcome } = botWith([
    { name: "a", cooldown: { uses: 2, per: 1000 }, run, subcommands: { b: { cooldown: once, run } } },
  ]);
  expect([await outcome("!a b"), await outcome("!a b"), await outcome("!a"), await outcome("!a")]).toEqual([
    "ran",
    "cooldown",
    "ran",
    "cooldown",
  ]);
});

test.each([false, true])(
  "1,000 simultaneous calls against 3 uses let 3 through (async store: %s)",
  async (slow) => {
    const memory = createMemoryCooldownStore();
    const store = slow
      ? { take: async (key, limit) => memory.take(key, limit), refund: memory.refund }
      : memory;
    const { outcome } = botWith(
      [{ name: "a", checks: [async () => true], cooldown: { uses: 3, per: 1000 }, run }],
      { cooldown: { store } },
    );
    const outcomes = await Promise.all(Array.from({ length: 1000 }, () => outcome("!a")));
    expect(outcomes.filter((each) => each === "ran")).toHaveLength(3);
  },
);

const lagging = (ms) => {
  const memory = createMemoryCooldownStore();
  const later = (value) => new Promise((resolve) => setTimeout(resolve, ms, value));
  return { take: (key, limit) => later(memory.take(key, limit)), refund: memory.refund };
};

test.each([undefined, lagging(5)])(
  "one user's refused calls hold none of the uses that all share (%#)",
  async (store) => {
    const spec = {
      name: "g",
      cooldown: { uses: 3, per: 1000, scope: "global" },
      subcommands: { s: { cooldown: once, run } },
    };
    const { outcome } = botWith([spec], { cooldown: { store } });
    const all = Promise.all([..."aaabc"].map((id) => outcome("!g s", user(id))));
    await jest.advanceTimersByTimeAsync(50);
    expect(await all).toEqual(["ran", "cooldown", "cooldown", "ran", "ran"]);
  },
);

test("a run that is given up while the store answers costs nothing", async () => {
  const { pipeline, outcome } = botWith([{ name: "a", cooldown: once, run }], {
    cooldown: { store: lagging(30) },
  });
  const first = createPipeline<any>()
    .wrap(Timeout(10))
    .pipe(pipeline)
    .execute({ input: "!a", platform: "test", ...user("1"), reply() {} });
  await jest.advanceTimersByTimeAsync(50);
  const second = outcome("!a");
  await jest.advanceTimersByTimeAsync(50);
  expect([summary(await first), await second]).toEqual(["timeout", "ran"]);
});

test("a store that answers nonsense denies", async () => {
  const { outcome } = botWith([{ name: "a", cooldown: once, run }], {
    cooldown: { store: { take: () => undefined, refund() {} } },
  });
  expect(await outcome("!a")).toBeInstanceOf(TypeError);
});

describe("the memory store", () => {
  test("keeps one timer for all keys, and none once they have expired", () => {
    const store = createMemoryCooldownStore();
    for (let key = 0; key < 500; key++) store.take(`${key}`, { uses: 1, per: 5000 - key });
    expect([store.size, jest.getTimerCount()]).toEqual([500, 1]);
    jest.advanceTimersByTime(6000);
    expect([store.size, jest.getTimerCount()]).toEqual([0, 0]);
  });

  test("at its cap refuses new keys and keeps the live ones", () => {
    const store = createMemoryCooldownStore({ maxKeys: 2 });
    store.take("long", { uses: 1, per: 9000 });
    store.take("short", { uses: 1, per: 100 });
    expect(Array.from({ length: 50 }, (_, key) => store.take(`${key}`, once))).toEqual(Array(50).fill(100));
    jest.advanceTimersByTime(100);
    expect([store.take("new", once), store.take("long", { uses: 1, per: 9000 }), store.size]).toEqual([
      0, 8900, 2,
    ]);
  });
});
