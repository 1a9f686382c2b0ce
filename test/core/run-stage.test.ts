import { jest } from "@jest/globals";
import { andThen, ArgParser, cancel, Checks, createMiddleware, createPipeline, defineCommand } from "pipecmd";
import { Executor, fail, proceed, provide, runStage, Timeout, toOutcome } from "pipecmd";
import { gate, settle } from "../support/bot.js";

const start = () => createPipeline<any>();

test("a user's stage can run others as part of its run, with the guards that it has passed", async () => {
  const targetCommand = defineCommand({ name: "a", checks: [() => true], run: () => "ran" });
  const names = [];
  const { data } = await start()
    .pipe(ArgParser())
    .pipe(Checks())
    .pipe(async (ctx, run) => toOutcome(await runStage(Executor(), ctx, run)))
    .execute(
      { targetCommand, commandPath: [targetCommand], commandArgs: "" },
      { onStage: ({ name }) => names.push(name) },
    );
  expect([data.output, names]).toEqual(["ran", ["ArgParser", "Checks", "Executor", "stage 3"]]);
});

test("runStage leaves its context alone, and a stop that is passed on keeps the inner stage's name", async () => {
  const ctx = { a: 1 };
  expect([runStage(() => provide({ b: 2 }), ctx, undefined), ctx]).toEqual([
    { type: "success", data: { a: 1, b: 2 } },
    { a: 1 },
  ]);
  const inner = createMiddleware(() => cancel("no"), "Inner");
  const { data } = await start()
    .pipe((ctx, run) => andThen(runStage(inner, ctx, run), toOutcome))
    .execute({});
  expect(data).toMatchObject({ stage: "Inner", reason: { code: "no" } });
});

test("a wrap that uses andThen ends before execute returns, unless a later stage has to wait", async () => {
  const seen = [];
  const watch = (ctx, next) => andThen(next(), (result: any) => (seen.push(result.type), result));
  void start()
    .wrap(watch)
    .wrap((ctx, next) => next())
    .pipe(proceed)
    .execute({});
  const waiting = start()
    .wrap(watch)
    .pipe(async () => cancel())
    .execute({});
  expect(seen).toEqual(["success"]);
  await waiting;
  expect(seen).toEqual(["success", "cancelled"]);
});

test("a lazy signal stops the later stages, and is made only if one reads it", async () => {
  const made = jest.fn(() => new AbortController().signal);
  const lazySignal = {
    aborted: false,
    get signal() {
      return made();
    },
  };
  const chain = start()
    .pipe(() => ((lazySignal.aborted = true), proceed()))
    .pipe(proceed);
  expect((await chain.execute({}, { lazySignal })).data.reason).toEqual({ code: "aborted" });
  expect(made).not.toHaveBeenCalled();
  lazySignal.aborted = false;
  const { data } = await start()
    .pipe((ctx, run) => run.signal)
    .execute({}, { lazySignal });
  expect(data).toBe(made.mock.results[0].value);
});

test("Timeout counts the synchronous start of a run, and a signal first read after it is aborted", async () => {
  jest.useFakeTimers();
  try {
    const { open, opened } = gate();
    const seen = jest.fn();
    const running = start()
      .wrap((ctx, next, run) =>
        Timeout(100)(ctx, (fields, options) => next(fields, { ...options }) as any, run),
      )
      .pipe(() => (jest.advanceTimersByTime(60), proceed()))
      .pipe((ctx, run) => opened.then(() => seen(run.signal.reason.name)))
      .execute({});
    jest.advanceTimersByTime(40);
    expect((await running).data.reason).toEqual({ code: "timeout", ms: 100 });
    open();
    await settle();
    expect(seen).toHaveBeenCalledWith("TimeoutError");
  } finally {
    jest.useRealTimers();
  }
});

describe("use", () => {
  test("puts a plugin's wraps around the later stages", async () => {
    const order = [];
    const log = (word) => () => (order.push(word), proceed());
    const plugin = start()
      .wrap(async (ctx, next) => void (await next(), order.push("wrap ends")))
      .pipe(log("plugin"));
    await start().use(plugin).pipe(log("host")).execute({});
    expect(order).toEqual(["plugin", "host", "wrap ends"]);
  });

  test("keeps a plugin's recover from excusing the host's errors", async () => {
    const plugin = start()
      .pipe(({ bad }) => (bad ? fail("plugin") : proceed()))
      .recover(proceed);
    expect(
      (
        await start()
          .pipe(() => fail("host"))
          .use(plugin)
          .execute({})
      ).type,
    ).toBe("error");
    expect((await start().pipe(proceed).use(plugin).execute({ bad: true })).type).toBe("success");
  });

  test("refuses a function, and says where that goes", () => {
    expect(() => start().use(proceed as any)).toThrow("Add a function with .pipe() or .wrap()");
  });
});
