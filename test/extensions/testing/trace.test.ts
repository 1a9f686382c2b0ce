import { Low, Memory } from "lowdb";
import {
  arg,
  Branch,
  cancel,
  createCommandPipeline,
  createMiddleware,
  createPipeline,
  createRegistry,
  Parallel,
  proceed,
  provide,
  Retry,
  success,
  Timeout,
} from "pipecmd";
import { LowDBTransaction } from "pipecmd/lowdb";
import { createTestChat, createTracer } from "pipecmd/testing";

const stage = (name, fn: any = proceed) => createMiddleware(fn, name) as any;
const start = () => createPipeline<any>() as any;
const boom =
  (message = "boom") =>
  () => {
    throw new Error(message);
  };

async function traceOf(pipeline, input: any = {}) {
  const tracer = createTracer<any, any, any>(pipeline);
  await tracer.execute(input);
  return tracer.traces[0];
}

async function chatTrace(commands, line, options = {}) {
  const tracer = createTracer<any, any, any>(createCommandPipeline(commands, { onError() {}, ...options }));
  await createTestChat(tracer).send(line);
  return tracer.traces[0];
}

const flat = (stages) => stages.flatMap((each) => [each, ...flat(each.stages)]);
const named = (trace, name) => flat(trace.stages).find((each) => each.name === name);
const draw = (stages) =>
  stages
    .map(
      ({ name, outcome, lane, stages }) =>
        `${name}${lane ? `#${lane}` : ""}:${outcome}${stages.length ? `(${draw(stages)})` : ""}`,
    )
    .join(" ");
const provided = async (fields) => (await traceOf(start().pipe(() => provide(fields)))).stages[0].added;

describe("the stages of a trace", () => {
  test("nest in wraps and pipelines, and those after a stop are skipped", async () => {
    const inner = start()
      .pipe(stage("A"))
      .pipe(stage("B", () => cancel("full", { seats: 2 })));
    const trace = await traceOf(
      start()
        .wrap(stage("W", (ctx, next) => next()))
        .pipe(inner)
        .pipe(stage("C")),
    );
    expect(draw(trace.stages)).toBe("W:cancelled(Pipeline:cancelled(A:success B:cancelled) C:skipped)");
    expect(trace.stop).toEqual({ stage: "B", reason: { code: "full", seats: 2 } });
    expect(
      flat(trace.stages)
        .filter(({ reason }) => reason)
        .map(({ name }) => name),
    ).toEqual(["B"]);
    expect(trace.stages[0].duration).toBeGreaterThanOrEqual(named(trace, "A").duration);
    expect(JSON.parse(JSON.stringify(trace))).toEqual(trace);
  });

  test("hold what Branch, Retry and Parallel ran", async () => {
    let tries = 0;
    const slow = stage("Slow", async () => (await null, provide({ a: 1 })));
    const trace = await traceOf(
      start()
        .pipe(Branch(() => false, stage("Yes"), stage("No")))
        .pipe(Branch(() => false, stage("Never")))
        .pipe(Retry(stage("Flaky", () => (tries++ ? proceed() : boom()()))))
        .pipe(
          Parallel(
            start().pipe(slow).pipe(stage("After")),
            stage("Fast", () => provide({ b: 2 })),
          ),
        ),
    );
    expect(draw(trace.stages)).toBe(
      "Branch:success(No:success) Branch:success(Never:skipped) Retry:success(Flaky#1:error Flaky#2:success) " +
        "Parallel:success(Slow#1:success After#1:success Fast#2:success)",
    );
    expect(named(trace, "Flaky").error.message).toBe("boom");
    expect([named(trace, "Slow").added, named(trace, "Parallel").added]).toEqual([{ a: 1 }, { a: 1, b: 2 }]);
  });

  test("hold a command's use", async () => {
    const commands = createRegistry().add({
      name: "hi",
      use: stage("Load", () => provide({ n: 1 })),
      run: () => "hi",
    } as any);
    expect(draw([named(await chatTrace(commands, "!hi"), "Executor")])).toBe(
      "Executor:success(Load:success Executor:success)",
    );
  });

  test("keep an error's stack and cause, also where it was recovered from", async () => {
    const fails = stage("Fails", () =>
      Promise.reject(new RangeError("outer", { cause: new Error("inner") })),
    );
    const trace = await traceOf(start().pipe(fails).recover(stage("Mend")));
    expect([trace.outcome, draw(trace.stages)]).toEqual(["success", "Fails:error Mend:success"]);
    expect(trace.stages[0].error).toEqual({
      name: "RangeError",
      message: "outer",
      stack: expect.stringMatching(/trace\.test\.ts[^]*Caused by: Error: inner/),
    });
  });

  test.each([
    [{ status: 503 }, 'Caused by: {"status":503}'],
    [new Error("no", { cause: { body: { status: 503 } } }), 'Caused by: {"body":{"status":503}}'],
    [Object.assign(new Error("no"), { status: 503, request: {} }), 'Fields: {"status":503}'],
    [Object.assign(new Error("no"), { code: "E_AUTH", body: '{"key":"k3y"}' }), 'Fields: {"code":"E_AUTH"}'],
    [{ status: 401, password: "x" }, 'Caused by: {"status":401,"password":"[hidden]"}'],
  ])("keep the fields of what was thrown %#", async (thrown, last) => {
    const trace = await traceOf(start().pipe(() => Promise.reject(thrown)));
    expect(trace.stop!.error!.stack.split("\n").at(-1)).toBe(last);
  });

  test("show one that a timeout left running", async () => {
    const trace = await traceOf(
      start()
        .wrap(Timeout(1))
        .pipe(stage("A", () => provide({ a: 1 })))
        .pipe(stage("Hangs", () => new Promise(() => {}))),
    );
    expect(draw(trace.stages)).toBe("Timeout:cancelled(A:success Hangs:running)");
    expect(trace.stages[0]).toMatchObject({ reason: { code: "timeout" } });
    expect(trace.stages[0].added).toEqual({});
  });

  test("name the fields that each added, changed or removed, and a wrap only its own", async () => {
    const trace = await traceOf(
      start()
        .wrap(stage("W", (ctx, next) => next({ w: 1 })))
        .pipe(stage("Adds", () => provide({ n: 2, extra: true, log: () => {} })))
        .pipe(stage("Mutates", (ctx) => (ctx.list.push(1), proceed())))
        .pipe(stage("Replaces", () => success(7))),
      { n: 1, list: [], log: () => {} },
    );
    expect(flat(trace.stages).map(({ added, changed, removed }) => [added, changed, removed])).toEqual([
      [{ w: 1 }, {}, []],
      [{ extra: true }, { n: { from: 1, to: 2 }, log: { from: "[Function]", to: "[Function]" } }, []],
      [{}, { list: { from: [], to: [1] } }, []],
      [{ "(value)": 7 }, {}, ["n", "list", "log", "w", "extra"]],
    ]);
  });

  test("are limited in number, as the traces are", async () => {
    const trace = await traceOf(start().pipe(Retry(boom(), { attempts: 600 })));
    expect([trace.truncated, flat(trace.stages).length]).toEqual([true, 500]);
    const tracer = createTracer(createPipeline((n: number) => n));
    for (let n = 1; n <= 101; n++) await tracer.execute(n);
    expect([tracer.traces.length, tracer.traces[0].context]).toEqual([100, { "(value)": 2 }]);
  });
});

test("a silent message is explained, and an answered one is not", async () => {
  const commands = createRegistry().add({ name: "quiet", run() {} }, { name: "loud", run: () => "!" });
  expect((await chatTrace(commands, "quiet")).silence).toMatch(/does not start with the prefix/);
  expect((await chatTrace(commands, "!quiet")).silence).toMatch(/"quiet" returned nothing/);
  expect(await chatTrace(commands, "!loud")).not.toHaveProperty("silence");
});

test("onStage gets the same events with a trace as without", async () => {
  const pipeline = start()
    .wrap(stage("W", (ctx, next) => next()))
    .pipe(start().pipe(Retry(stage("A"))))
    .pipe(stage("B", () => cancel()));
  const [plain, traced] = await Promise.all(
    [pipeline, createTracer(pipeline)].map(async (each) => {
      const events: unknown[] = [];
      await each.execute({}, { onStage: (event) => events.push({ ...event, duration: 0 }) });
      return events;
    }),
  );
  expect(plain).toHaveLength(4);
  expect(traced).toEqual(plain);
});

test("createTracer names what it needs", () => {
  expect(() => createTracer({} as any)).toThrow("createTracer(): give it a pipeline");
});

describe("a snapshot", () => {
  test("runs no getter, trap or toJSON, and survives cycles", async () => {
    const calls: unknown[] = [];
    const spy = new Proxy({}, new Proxy({}, { get: (_, trap) => void calls.push(trap) }));
    const { proxy: revoked, revoke } = Proxy.revocable([], {});
    revoke();
    const loop: any = { toJSON: () => calls.push("toJSON") };
    loop.self = loop;
    const lazy = {
      get value() {
        throw calls.push("getter");
      },
    };
    expect(await provided({ spy, revoked, loop, lazy, heir: Object.create(spy) })).toEqual({
      spy: "[Proxy]",
      revoked: "[Proxy]",
      loop: { toJSON: "[Function]", self: "[Circular]" },
      lazy: { value: "[Getter]" },
      heir: "[Object]",
    });
    expect(calls).toEqual([]);
  });

  test("leaves a context with a getter that throws to the run", async () => {
    const input = Object.defineProperty({ reply() {} }, "bad", { get: boom(), enumerable: true });
    expect(await traceOf(start().pipe(proceed), input)).toMatchObject({
      outcome: "success",
      context: { bad: "[Getter]" },
    });
  });

  test("does not read a transaction's data, which would make it conflict", async () => {
    const db = new Low(new Memory<any>(), { mine: 0, theirs: 0 });
    let reached, resume;
    const halfway = new Promise((resolve) => (reached = resolve));
    const pipeline = start()
      .wrap(LowDBTransaction(db))
      .pipe((ctx) => provide({ view: ctx.db.data }))
      .pipe(
        (ctx) => (ctx.view.mine++, reached(), new Promise((resolve) => (resume = resolve)).then(proceed)),
      );
    const trace = traceOf(pipeline);
    await halfway;
    db.data.theirs++;
    resume();
    expect((await trace).outcome).toBe("success");
    expect(db.data).toEqual({ mine: 1, theirs: 1 });
  });

  test("is bounded", async () => {
    const wide = (depth) => (depth ? Array(1000).fill(wide(depth - 1)) : "x");
    const added: any = await provided({
      text: "x ".repeat(1e6),
      list: Array(1e6).fill(0),
      deep: { a: { b: { c: { d: {} } } } },
      wide: wide(4),
    });
    expect(added.text).toHaveLength(501);
    expect(added.list).toEqual([...Array(25).fill(0), "[999975 more]"]);
    expect(added.deep).toEqual({ a: { b: { c: { d: "[Object]" } } } });
    expect(JSON.stringify(added.wide).length).toBeLessThan(1000);
  });

  test("shows what JSON cannot", async () => {
    const odd = {
      map: new Map([["a", 1]]),
      set: new Set([1n]),
      none: undefined,
      nan: NaN,
      at: new Date(0),
      bytes: Buffer.alloc(9),
    };
    expect(await provided(odd)).toEqual({
      map: { a: 1 },
      set: ["[1n]"],
      none: "[undefined]",
      nan: "[NaN]",
      at: "[Date Thu, 01 Jan 1970 00:00:00 GMT]",
      bytes: "[Buffer]",
    });
  });

  test("hides tokens and the insides of clients", async () => {
    class Client {
      session = "inside";
    }
    const fields = {
      discord: new Client(),
      client: { session: "inside" },
      config: { apiKey: "k-12345", tokens: 5 },
      note: "uses k-12345",
      url: new URL("redis://me:pw@127.0.0.1/?token=abc"),
      header: "Bearer abcdefghij",
      headers: [["Authorization", "Basic dXNlcjpwYXNz"]],
      mail: { user: "me", pass: "made-up", DB_PASS: "made-up-too", compass: "north" },
      course: { title: "Basic Training", pass: true },
    };
    expect(await provided(fields)).toEqual({
      discord: "[Client]",
      client: "[Object]",
      config: { apiKey: "[hidden]", tokens: 5 },
      note: "uses [hidden]",
      url: "[URL redis://me:[hidden]@127.0.0.1/?token=[hidden]]",
      header: "Bearer [hidden]",
      headers: [["Authorization", "Basic [hidden]"]],
      mail: { user: "me", pass: "[hidden]", DB_PASS: "[hidden]", compass: "north" },
      course: { title: "Basic Training", pass: true },
    });
  });

  test("hides a secret of the environment in an error", async () => {
    process.env.TRACE_TEST_TOKEN = "made-up-value";
    const trace = await traceOf(start().pipe(boom("refused made-up-value"))).finally(
      () => delete process.env.TRACE_TEST_TOKEN,
    );
    expect(trace.stop!.error!.message).toBe("refused [hidden]");
    expect(JSON.stringify(trace)).not.toContain("made-up-value");
  });
});

describe("a password argument", () => {
  const word = arg.string().prompt({ kind: "password", message: "?" });
  const commands = createRegistry().add({
    name: "account",
    subcommands: {
      login: { args: { who: arg.string(), word }, run: (ctx, { word }) => `You said ${word}` },
      crash: { args: { word }, run: (ctx, { word }) => boom(`bad ${word}`)() },
      pin: { flags: { password: arg.integer() }, run: () => "ok" },
    },
  });

  test.each([
    "!account login ada hunter2",
    '!account login ada "hunter2 x"',
    "!account login ada x hunter2",
    "account login ada hunter2",
    "!account crash hunter2",
    "!account pin --password=hunter2",
  ])("is nowhere in the trace of %s", async (line) => {
    const trace = await chatTrace(commands, line);
    expect(JSON.stringify(trace)).not.toContain("hunter2");
    expect(trace.context.input).toMatch(/^!?account \w+ \[hidden\]$/);
  });

  test("is hidden however short it is, and the other arguments are not", async () => {
    const trace = await chatTrace(commands, "!account login ada x");
    expect(named(trace, "ArgParser").added.args).toEqual({ who: "ada", word: "[hidden]" });
    expect(named(trace, "SplitString").added.commandArgs).toBe("login [hidden]");
  });

  test("is hidden in the run of a confirmation, which takes up the stored line", async () => {
    const guarded = createRegistry().add({
      name: "reset",
      args: { word },
      confirm: "Sure?",
      run: () => "ok",
    });
    const tracer = createTracer(createCommandPipeline(guarded));
    const chat = createTestChat(tracer);
    await chat.send("!reset ж");
    expect((await chat.click("yes")).replies).toEqual(["ok"]);
    expect(JSON.stringify(tracer.traces)).not.toContain("ж");
  });

  test("is hidden in earlier stages too, where only the resolver finds its command", async () => {
    const fallback = () => ({ name: "secret", args: { word }, run: () => "ok" });
    const trace = await chatTrace(createRegistry(), "!secret hunter2", { fallback });
    expect([trace.outcome, trace.context.input]).toEqual(["success", "[hidden]"]);
    expect(JSON.stringify(trace)).not.toContain("hunter2");
  });
});

describe("an argument whose name has an everyday meaning too", () => {
  const commands = createRegistry().add(
    { name: "price", args: "<token> [amount:number]", run: () => "ok" },
    { name: "call", args: "<secretary>", run: () => "ok" },
    { name: "link", args: "<apiToken>", run: () => "ok" },
    { name: "use", args: { token: arg.string().prompt({ kind: "input", message: "?" }) }, run: () => "ok" },
  );

  test.each(["!price BTC", "!price bitcoin 2.5", "the price is too high", "!call Kim"])(
    "leaves %s as it is",
    async (line) => expect(JSON.stringify(await chatTrace(commands, line))).not.toContain("[hidden]"),
  );

  test.each([
    ["!price ", "hunter2"],
    ["!price ", "839201"],
    ["!price ", "qWeRtYuI"],
    ["!link ", "swordfish"],
    ["link ", "swordfish"],
    ["bto link ", "hunter2"],
    ["@bot link ", "swordfish"],
  ])("is hidden in %s%s", async (start, secret) => {
    const trace = await chatTrace(commands, start + secret);
    expect(trace.context.input).toBe(`${start}[hidden]`);
    expect(JSON.stringify(trace)).not.toMatch(new RegExp(`(?<![\\d.])${secret}`));
  });

  test("does not uncover a field of that name in another command's run", async () => {
    const trace = await chatTrace(commands, "!call Kim", { use: () => provide({ token: "swordfish" }) });
    expect(JSON.stringify(trace)).toContain('"token":"[hidden]"');
  });

  test("is hidden as the answer to its prompt", async () => {
    const tracer = createTracer(createCommandPipeline(commands));
    const chat = createTestChat(tracer);
    await chat.send("!use");
    expect((await chat.send("x9")).replies).toEqual(["ok"]);
    expect(JSON.stringify(tracer.traces)).not.toContain("x9");
  });
});
