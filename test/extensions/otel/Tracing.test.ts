import { context, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { AlwaysOffSampler, BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { setImmediate as nextTurn } from "node:timers/promises";
import { cancel, CommandError, createMiddleware, createPipeline, fail, Parallel, proceed } from "pipecmd";
import { Retry, Serialize, Timeout } from "pipecmd";
import { Tracing } from "pipecmd/otel";
import { createTestChat } from "pipecmd/testing";
import { botWith, gate, settle } from "../../support/bot.js";

const { ERROR, UNSET } = SpanStatusCode;
const exporter = new InMemorySpanExporter();
const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
const tracer = provider.getTracer("test");

const spans = () => exporter.getFinishedSpans();
const span = (name) => spans().find((each) => each.name === name);
const failed = () => spans().flatMap(({ name, status }) => (status.code === ERROR ? name : []));
const parentOf = ({ parentSpanContext }) =>
  spans().find((each) => each.spanContext().spanId === parentSpanContext?.spanId);
const traced = (options = {}) => createPipeline<any>().wrap(Tracing({ tracer, ...options }));
const stage = (name, work: any = proceed) => createMiddleware(work, name);

const specs = [
  { name: "note", aliases: ["n"], subcommands: { add: { args: "<text>", run: (ctx, { text }) => text } } },
  { name: "num", args: "<n:number>", run: () => "ok" },
  { name: "boom", args: "<text>", run: (ctx, { text }) => fail(new RangeError(text)) },
  { name: "no", args: "<text>", run: (ctx, { text }) => fail(new CommandError(text, { code: "full" })) },
  { name: "own", args: "<text>", run: (ctx, { text }) => cancel("soldOut", { message: text }) },
];
const send = (text, options?) => createTestChat(traced(options).pipe(botWith(specs).pipeline)).send(text);

beforeAll(() => context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
afterEach(async () => {
  await provider.forceFlush();
  exporter.reset();
});
afterAll(() => {
  context.disable();
  return provider.shutdown();
});

test("a run is one span, with one under it for each stage", async () => {
  expect((await send("!N add milk")).replies).toEqual(["milk"]);
  const run = span("pipecmd note add");
  const stages = spans().filter((each) => each !== run);
  const common = { "pipecmd.outcome": "success", "pipecmd.command": "note add" };
  expect(run.attributes).toEqual({ ...common, "pipecmd.platform": "test" });
  expect([run.parentSpanContext, run.status.code]).toEqual([undefined, UNSET]);
  expect(stages.map(({ name }) => name).join(" ")).toBe(
    "Prefix SplitString CommandResolver Permissions ArgParser Checks Cooldown Executor Concurrency Replier",
  );
  for (const each of stages) {
    expect(each.attributes).toEqual({ ...common, "pipecmd.stage": each.name });
    expect(parentOf(each)).toBe(run);
  }
});

test("a stage's span has the time at which it ran, inside that of the run", async () => {
  const durations = {};
  await traced()
    .pipe(stage("First", () => nextTurn(proceed())))
    .pipe(stage("Second", () => nextTurn(proceed())))
    .execute({}, { onStage: ({ name, duration }) => (durations[name] = duration) });
  const [run, first, second] = ["pipecmd", "First", "Second"].map(span);
  const ms = ([seconds, nanos]) => (seconds - run.startTime[0]) * 1000 + nanos / 1e6;
  const times = [run.startTime, first.startTime, first.endTime, second.endTime, run.endTime].map(ms);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(ms(first.endTime) - ms(first.startTime)).toBeCloseTo(durations["First"], 2);
});

test.each([
  ["hello", "pipecmd", "Prefix", "noPrefix"],
  ["!nothing", "pipecmd", "CommandResolver", "commandNotFound"],
  ["!num x", "pipecmd num", "ArgParser", "invalidUsage"],
  ["!own x", "pipecmd own", "Executor", "soldOut"],
])("the cancellation of %s is not an error", async (text, name, where, code) => {
  await send(text);
  const attributes = { "pipecmd.outcome": "cancelled", "pipecmd.stage": where };
  expect(span(name).attributes).toMatchObject({ ...attributes, "pipecmd.code": code });
  expect(span(where).attributes).toMatchObject(attributes);
  expect(failed()).toEqual([]);
});

test("an error marks the run, its stage and the wraps around that", async () => {
  await send("!boom x");
  expect(failed()).toEqual(["Executor", "Concurrency", "Replier", "pipecmd boom"]);
  expect(span("pipecmd boom").attributes).toMatchObject({
    "pipecmd.outcome": "error",
    "pipecmd.stage": "Executor",
    "error.type": "RangeError",
  });
});

test("each failed span has an error.type, which is the error's name wherever that is known", async () => {
  const types = () =>
    spans().flatMap(({ name, attributes }) =>
      attributes["error.type"] ? `${name} ${attributes["error.type"]}` : [],
    );
  await send("!boom x");
  expect(types()).toEqual(
    ["Executor", "Concurrency", "Replier", "pipecmd boom"].map((name) => `${name} RangeError`),
  );
  exporter.reset();
  const errors = [new URIError(), new TypeError()];
  await traced()
    .pipe(stage("Broken", () => fail("broken")))
    .recover(stage("Mend"))
    .pipe(
      Retry(
        stage("Try", () => fail(errors.shift())),
        { attempts: 2 },
      ),
    )
    .execute({});
  expect(types()).toEqual([
    "Broken _OTHER",
    "Try _OTHER",
    "Try TypeError",
    "Retry TypeError",
    "pipecmd TypeError",
  ]);
  exporter.reset();
  await send("!no x");
  expect(types()).toEqual([]);
});

test("a lane that fails beside the one whose error ends the run is not given that error's name", async () => {
  const lanes = [stage("First", () => fail(new RangeError())), stage("Second", () => fail(new TypeError()))];
  await traced().pipe(Parallel(lanes[0], lanes[1])).execute({});
  const types = ["First", "Second", "Parallel"].map((name) => span(name).attributes["error.type"]);
  expect(types).toEqual(["RangeError", "_OTHER", "RangeError"]);
});

test("a CommandError is an answer, not a fault", async () => {
  await send("!no x", { recordExceptions: true });
  expect(span("pipecmd no").attributes).toMatchObject({ "pipecmd.outcome": "error", "pipecmd.code": "full" });
  expect([failed(), span("pipecmd no").events]).toEqual([[], []]);
});

test("nothing that a user typed or was told is in any span, unless exceptions are asked for", async () => {
  const recorded = () =>
    JSON.stringify(spans().map(({ name, attributes, events, status }) => [name, attributes, events, status]));
  for (const start of ["", "!", "!note ", "!note add ", "!num ", "!boom ", "!no ", "!own "]) {
    await send(`${start}hunter2`);
  }
  expect(spans().filter((each) => !each.parentSpanContext)).toHaveLength(8);
  expect(recorded()).not.toMatch(/hunter2|tester/);
  await send("!boom hunter2", { recordExceptions: true });
  expect(spans().at(-1).events).toMatchObject([{ attributes: { "exception.message": "hunter2" } }]);
});

test("a run joins the caller's trace, and spans that it starts join their own run, even from a queue", async () => {
  const pipeline = traced()
    .wrap(Serialize(() => "one"))
    .pipe(async ({ platform }) => {
      await nextTurn();
      tracer.startSpan(`query ${platform}`).end();
      return proceed();
    });
  const names = ["a", "b", "c"];
  await Promise.all(
    names.map((platform) =>
      tracer.startActiveSpan(`request ${platform}`, (request) =>
        pipeline.execute({ platform }).then(() => request.end()),
      ),
    ),
  );
  for (const name of names) {
    const run = parentOf(span(`query ${name}`));
    expect([run.attributes["pipecmd.platform"], parentOf(run).name]).toEqual([name, `request ${name}`]);
  }
});

test("parallel lanes, tries and recovered errors each have a span, and the run is a success", async () => {
  let tries = 0;
  const flaky = stage("Flaky", () => (++tries < 2 ? fail("again") : proceed()));
  await traced()
    .pipe(
      Parallel(
        stage("Slow", () => nextTurn(proceed())),
        stage("Quick"),
      ),
    )
    .pipe(Retry(flaky))
    .pipe(stage("Broken", () => fail("broken")))
    .recover(stage("Mend"))
    .execute({});
  expect(
    spans()
      .map(({ name }) => name)
      .join(" "),
  ).toBe("Quick Slow Parallel Flaky Flaky Retry Broken Mend pipecmd");
  expect(failed()).toEqual(["Flaky", "Broken"]);
});

test("a stage that outlives a timeout gets its span when it ends", async () => {
  const { open, opened } = gate();
  await traced()
    .wrap(Timeout(1))
    .pipe(stage("Stuck", () => opened))
    .execute({});
  expect(spans().map(({ name }) => name)).toEqual(["Timeout", "pipecmd"]);
  open(proceed());
  await settle();
  expect(parentOf(span("Stuck")).attributes["pipecmd.code"]).toBe("timeout");
});

test("a run of more stages than are held back loses none", async () => {
  await traced()
    .pipe(
      Retry(
        stage("Try", () => fail("no")),
        { attempts: 1200 },
      ),
    )
    .execute(7);
  expect(spans()).toHaveLength(1202);
});

test("the global provider is used once it is registered, and before that the run just goes on", async () => {
  const pipeline = createPipeline<number>()
    .wrap(Tracing())
    .pipe((n) => n + 1);
  expect([await pipeline.execute(1), spans()]).toEqual([{ type: "success", data: 2 }, []]);
  trace.setGlobalTracerProvider(provider);
  await pipeline.execute(1);
  trace.disable();
  expect(spans().map(({ instrumentationScope }) => instrumentationScope.name)).toEqual([
    "pipecmd",
    "pipecmd",
  ]);
});

test("a run that is not sampled asks for no stage spans", async () => {
  let asked = 0;
  const sampler = { shouldSample: () => (asked++, new AlwaysOffSampler().shouldSample()) };
  const { replies } = await send("!num 1", { tracer: new BasicTracerProvider({ sampler }).getTracer("off") });
  expect([replies, asked]).toEqual([["ok"], 1]);
});

test.each(["onStart", "onEnd"])(
  "a span processor that throws in %s does not change the run",
  async (hook) => {
    let calls = 0;
    const broken = () => {
      calls++;
      throw new Error("broken");
    };
    const processor: any = { onStart() {}, onEnd() {}, [hook]: broken };
    const tracer = new BasicTracerProvider({ spanProcessors: [processor] }).getTracer("broken");
    expect(await send("!num 1", { tracer })).toMatchObject({ result: { type: "success" }, replies: ["ok"] });
    expect(calls).toBeGreaterThan(0);
  },
);

test("a mistake in the options throws, with the fix", () => {
  const make = Tracing as any;
  expect(() => make(tracer)).toThrow("as in Tracing({ tracer })");
  expect(() => make({ tracer: provider })).toThrow("tracer must come from getTracer()");
  expect(() => make({ text: true })).toThrow('"text" is not known');
  expect(() => make({ recordExceptions: "false" })).toThrow("must be true or false");
});
