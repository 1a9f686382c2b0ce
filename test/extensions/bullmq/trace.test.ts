import { readFileSync } from "node:fs";
import { context, createContextKey, propagation } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { AlwaysOffSampler, BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { Queue } from "bullmq";
import { createPipeline, Executor } from "pipecmd";
import { AcceptJob } from "pipecmd/bullmq";
import { Tracing } from "pipecmd/otel";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, resolver, waitingJobs, workerWith } from "./ends.js";

const sample = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));
const exporter = new InMemorySpanExporter();
const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
const runSpans = (scope) =>
  exporter
    .getFinishedSpans()
    .filter(
      ({ name, instrumentationScope }) => name.startsWith("pipecmd") && instrumentationScope.name === scope,
    );
const tracing = (scope) => Tracing({ tracer: provider.getTracer(scope) });
const specs = [{ name: "job", run: () => "ran" }];

beforeAll(() => context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
afterEach(() => (exporter.reset(), propagation.disable()));
afterAll(() => context.disable());

describeWithRedis("pipecmd/bullmq: tracing", (redis) => {
  const tracedWorker = () => workerWith(redis, specs, { head: createPipeline().wrap(tracing("worker")) });
  const bull = () => redis.own(new Queue("q", { connection: redis.client(), prefix: "pipecmd:jobs" }));

  test("each job's run is a child of the run that made it, and its data stays as it was", async () => {
    const { outcome } = frontWith(redis, specs, { around: tracing("front") });
    const outcomes = Promise.all([outcome("!job"), outcome("!job")]);
    await until(async () => (await waitingJobs(redis)) === 2);
    const [{ data }] = await bull().getWaiting();
    expect(Object.keys(data)).toEqual(Object.keys(sample("stored-v1.json").job));
    tracedWorker();
    expect(await outcomes).toEqual(["ran", "ran"]);
    const ids = ({ traceId, spanId }) => `${traceId} ${spanId}`;
    const parents = runSpans("worker").map((span) => ids(span.parentSpanContext));
    expect(new Set(parents).size).toBe(2);
    expect(parents.sort()).toEqual(
      runSpans("front")
        .map((span) => ids(span.spanContext()))
        .sort(),
    );
  });

  test("a run that is not sampled is not sampled on the worker", async () => {
    const tracer = new BasicTracerProvider({ sampler: new AlwaysOffSampler() }).getTracer("off");
    tracedWorker();
    expect(await frontWith(redis, specs, { around: Tracing({ tracer }) }).outcome("!job")).toBe("ran");
    expect(runSpans("worker")).toEqual([]);
  });

  test("a registered propagator decides what travels", async () => {
    const TENANT = createContextKey("tenant");
    propagation.setGlobalPropagator({
      fields: () => ["tenant"],
      inject: (active, carrier, { set }) => set(carrier, "tenant", String(active.getValue(TENANT))),
      extract: (base, carrier, { get }) => base.setValue(TENANT, get(carrier, "tenant")),
    });
    workerWith(redis, [{ name: "job", run: () => context.active().getValue(TENANT) }]);
    const { outcome } = frontWith(redis, specs);
    expect(await context.with(context.active().setValue(TENANT, "acme"), () => outcome("!job"))).toBe("acme");
  });

  test.each([
    [sample("stored-v1-trace.json").options, "0af7651916cd43dd8448eb211c80319c"],
    [{ telemetry: { metadata: "{" } }, undefined],
    [{}, undefined],
  ])("a stored job runs with the options %j", async (options, traceId) => {
    const { job, mailbox } = sample("stored-v1.json");
    await redis.admin.hset("pipecmd:mail:q:box:j", mailbox);
    await bull().add("image render", job, { ...options, jobId: "j" });
    const image = { name: "image", subcommands: { render: { run: () => "ran" } } };
    const head = resolver([image], createPipeline().wrap(tracing("worker")));
    workerWith(redis, [], { pipeline: head.wrap(AcceptJob()).pipe(Executor()) });
    expect(await until(() => redis.admin.hget("pipecmd:mail:q:box:j", "result"))).toContain('"ran"');
    expect(runSpans("worker").map((span) => span.parentSpanContext?.traceId)).toEqual([traceId]);
  });
});
