import { getEventListeners } from "node:events";
import { jest } from "@jest/globals";
import {
  Branch,
  cancel,
  Checks,
  createMiddleware,
  createPipeline,
  createRegistry,
  Executor,
  fail,
  Logger,
  Metrics,
  Parallel,
  proceed,
  provide,
  Retry,
  Serialize,
  Timeout,
} from "pipecmd";
import { runMiddleware, runWrap } from "pipecmd/testing";
import { pino } from "pino";
import { botWith, gate, settle, summary } from "../../support/bot.js";

const start = () => createPipeline<any>();
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe("Branch", () => {
  test("runs one side, or nothing without an otherwise", async () => {
    const branch = Branch(
      async (ctx: any) => ctx.left,
      () => provide({ side: "left" }),
      start().pipe(() => provide({ side: "right" })),
    );
    expect((await runMiddleware(branch, { left: true })).data).toEqual({ left: true, side: "left" });
    expect((await runMiddleware(branch, {})).data).toEqual({ side: "right" });
    expect(
      (
        await runMiddleware(
          Branch(
            () => false,
            () => cancel("no"),
          ),
          { a: 1 },
        )
      ).data,
    ).toEqual({ a: 1 });
  });

  test("names the inner stage in a stop, and is part of the same run for guards", async () => {
    expect(
      (
        await runMiddleware(
          Branch(
            () => true,
            createMiddleware(() => cancel("no"), "Inner"),
          ),
          {},
        )
      ).data,
    ).toMatchObject({ stage: "Inner" });
    const targetCommand = createRegistry()
      .add({ name: "a", checks: [() => true], run: () => "ran" })
      .get("a");
    const chain = start()
      .pipe(Branch(() => true, Checks()))
      .pipe(Executor());
    expect(summary(await chain.execute({ targetCommand, commandPath: [targetCommand], args: {} }))).toBe(
      "ran",
    );
  });
});

describe("Parallel", () => {
  test("runs side by side, and merges in the order given", async () => {
    const slow = async () => (await sleep(100), provide({ a: 1, both: "first" }));
    const quick = async (ctx) => (await sleep(60), provide({ b: ctx.a, both: "second" }));
    const running = runMiddleware(Parallel(slow, start().pipe(quick), proceed), { kept: 1 });
    await jest.advanceTimersByTimeAsync(100);
    expect((await running).data).toStrictEqual({ kept: 1, a: 1, b: undefined, both: "second" });
  });

  test("waits for all, and an error is not hidden by a cancellation", async () => {
    const running = runMiddleware(
      Parallel(
        () => cancel("no"),
        async () => (await sleep(5), fail("late")),
      ),
      {},
    );
    await jest.advanceTimersByTimeAsync(5);
    expect(summary(await running).message).toBe("late");
    expect(
      summary(
        await runMiddleware(
          Parallel(() => 5),
          {},
        ),
      ).message,
    ).toMatch(/must end in provide/);
  });
});

describe("Retry", () => {
  test("tries again after errors, doubling the wait, each time from the same context", async () => {
    const tries = [];
    const began = Date.now();
    const stage = start()
      .pipe((ctx) => provide({ n: ctx.n + 1 }))
      .pipe((ctx) => (tries.push([Date.now() - began, ctx.n]) < 3 ? fail("flaky") : proceed()));
    const running = runMiddleware(Retry(stage, { attempts: 5, backoff: 100 }), { n: 0 });
    await jest.runAllTimersAsync();
    expect([(await running).data, tries]).toEqual([
      { n: 1 },
      [
        [0, 1],
        [100, 1],
        [300, 1],
      ],
    ]);
  });

  test.each([
    [fail("bad"), {}, 3],
    [cancel("no"), {}, 1],
    [fail("bad"), { retryIf: () => false }, 1],
  ])("%j with %j is tried %d times", async (out, options, times) => {
    const stage = jest.fn(() => out);
    expect((await runMiddleware(Retry(stage, options), {})).type).toBe(out.type);
    expect(stage).toHaveBeenCalledTimes(times);
  });

  test("an abort ends the wait", async () => {
    const controller = new AbortController();
    const running = runMiddleware(
      Retry(() => fail("bad"), { backoff: () => 60_000 }),
      {},
      { signal: controller.signal },
    );
    await settle();
    controller.abort();
    expect([summary(await running), jest.getTimerCount()]).toEqual(["aborted", 0]);
  });
});

describe("Timeout", () => {
  test("cancels on time, aborts the command's signal, and starts no later stage", async () => {
    let signal;
    const later = jest.fn();
    const { pipeline } = botWith([{ name: "a", run: (ctx, args, run) => (({ signal } = run), sleep(500)) }]);
    const running = start()
      .wrap(Timeout(100))
      .pipe(pipeline)
      .pipe(later)
      .execute({ input: "!a", reply() {} });
    await jest.advanceTimersByTimeAsync(99);
    expect(signal.aborted).toBe(false);
    await jest.advanceTimersByTimeAsync(1);
    expect((await running).data).toMatchObject({
      stage: "Timeout",
      reason: { code: "timeout", ms: 100 },
      context: { targetCommand: { name: "a" } },
    });
    expect(signal.reason.name).toBe("TimeoutError");
    await jest.runAllTimersAsync();
    expect(later).not.toHaveBeenCalled();
  });

  test("leaves no timer after a quick run, and passes the caller's abort on", async () => {
    const controller = new AbortController();
    const result = await runWrap(
      Timeout(100),
      {},
      (ctx, { signal }) => (controller.abort(), provide({ saw: signal.aborted })),
      { signal: controller.signal },
    );
    expect([result.data, jest.getTimerCount()]).toEqual([{ saw: true }, 0]);
  });
});

describe("Serialize", () => {
  const serial = (options?) => {
    const order = [];
    const chain = start()
      .wrap(Serialize((ctx) => ctx.key, options))
      .pipe(async ({ id, wait, out }) => (await wait, order.push(id), out ?? proceed()));
    return {
      order,
      send: (key, id, more = {}, execute = {}) => chain.execute({ key, id, ...more }, execute),
    };
  };

  test("keeps one key's order through errors, and lets other keys pass", async () => {
    const { order, send } = serial();
    const all = [
      send("a", 1, { wait: sleep(20), out: fail("bad") }),
      send("a", 2, { wait: sleep(10) }),
      send("b", 3),
      send("a", 4),
    ];
    await jest.runAllTimersAsync();
    await Promise.all(all);
    expect(order).toEqual([3, 1, 2, 4]);
  });

  test("bounds its queues, and an aborted run gives up its place", async () => {
    const { open, opened } = gate();
    const { order, send } = serial({ maxQueue: 1, maxTotal: 2 });
    const controller = new AbortController();
    const all = [..."abc"].map((key) => send(key, key, { wait: opened }));
    const leaving = send("a", "left", {}, { signal: controller.signal });
    expect(summary(await send("a", "full"))).toBe("queueFull");
    all.push(send("b", "b2"));
    expect(summary(await send("c", "total"))).toBe("queueFull");
    controller.abort();
    expect(summary(await leaving)).toBe("aborted");
    all.push(send("a", "a2"));
    open();
    await Promise.all(all);
    expect(order.toSorted()).toEqual(["a", "a2", "b", "b2", "c"]);
  });
});

test("runs that wait in Serialize or Retry share one listener on their signal", async () => {
  const controller = new AbortController();
  const chain = start()
    .wrap(Serialize((ctx) => ctx.key))
    .pipe(Retry(() => fail("bad"), { backoff: 1000 }));
  const runs = Array.from({ length: 60 }, (_, n) =>
    chain.execute({ key: n % 20 }, { signal: controller.signal }),
  );
  await settle();
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  controller.abort();
  expect((await Promise.all(runs)).map(summary)).toEqual(Array(60).fill("aborted"));
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
});

describe("Logger and Metrics", () => {
  const { pipeline } = botWith([
    {
      name: "a",
      subcommands: {
        b: { args: "<ms:int>", run: (ctx, { ms }) => (ms ? sleep(ms) : fail(new RangeError("secret"))) },
      },
    },
  ]);
  async function drive(wrap) {
    for (const input of ["!a b 30", "!a b secret", "!a b 0", "secret"]) {
      const running = start()
        .wrap(wrap)
        .pipe(pipeline)
        .execute({ input, reply() {} });
      await jest.runAllTimersAsync();
      await running;
    }
  }

  test("Logger writes one JSON line a run to a console, without the user's text", async () => {
    const lines = [];
    await drive(
      Logger({
        info: (line) => lines.push(JSON.parse(line)),
        error: (line) => lines.push(["error", JSON.parse(line)]),
      }),
    );
    expect(lines).toEqual([
      { command: "a b", outcome: "success", duration: 30 },
      { command: "a b", outcome: "cancelled", stage: "ArgParser", code: "invalidUsage", duration: 0 },
      ["error", { command: "a b", outcome: "error", stage: "Executor", error: "RangeError", duration: 0 }],
      { outcome: "cancelled", stage: "Prefix", code: "noPrefix", duration: 0 },
    ]);
  });

  test("Logger gives pino fields, and the text when asked", async () => {
    const lines = [];
    await drive(Logger(pino({}, { write: (line) => lines.push(JSON.parse(line)) }), { text: true }));
    expect(lines[2]).toMatchObject({
      level: 50,
      command: "a b",
      input: "!a b 0",
      error: "RangeError: secret",
    });
  });

  test("Metrics counts runs, outcomes and time, and a snapshot does not move", async () => {
    const metrics = Metrics();
    const before = metrics.snapshot();
    await drive(metrics);
    const counts = { runs: 3, success: 1, cancelled: 1, error: 1, totalTime: 30, maxTime: 30 };
    expect(metrics.snapshot()).toEqual({
      total: { ...counts, runs: 4, cancelled: 2 },
      commands: { "a b": counts },
    });
    expect(before.total.runs).toBe(0);
  });
});

test.each([
  [() => Timeout(2 ** 31), "milliseconds"],
  [() => Retry(proceed, { attempts: 0 }), "attempts"],
  [() => Branch(() => true, undefined), "a middleware or a pipeline"],
  [() => Parallel(1 as any), "a middleware or a pipeline"],
  [() => Serialize("id" as any), "keyOf"],
  [() => Logger({} as any), "info() and error()"],
])("mistake %# throws at construction", (make, message) => {
  expect(make).toThrow(message);
});
