// stored-v1.json is what release 0.1 leaves in Redis. Never edit it: a new format gets a new file.
import { readFileSync } from "node:fs";
import { Queue } from "bullmq";
import { arg, ArgParser, Executor } from "pipecmd";
import { AcceptJob } from "pipecmd/bullmq";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, resolver, waitingJobs, workerWith } from "./ends.js";

const stored = JSON.parse(readFileSync(new URL("stored-v1.json", import.meta.url), "utf8"));
// This file has the fields that a user's share of `maxJobs` adds to version 1. Never edit it either.
const shares = JSON.parse(readFileSync(new URL("stored-v1-shares.json", import.meta.url), "utf8"));
const render = {
  args: "<what>",
  flags: { size: arg.integer() },
  checks: [() => true],
  concurrency: { max: 1 },
  run: (ctx, { what, size }) => `${what} ${size} ${ctx.plan}`,
};
const specs = [
  { name: "image", permissions: ["images"], cooldown: { uses: 1, per: 1000 }, subcommands: { render } },
];

describeWithRedis("pipecmd/bullmq: stored data", (redis) => {
  const bull = () => redis.own(new Queue("q", { connection: redis.client(), prefix: "pipecmd:jobs" }));
  const startWorker = () =>
    workerWith(redis, [], { pipeline: resolver(specs).wrap(AcceptJob()).pipe(ArgParser()).pipe(Executor()) });

  async function resultOf(data, queue = bull()) {
    await redis.admin.hset("pipecmd:mail:q:box:j", stored.mailbox);
    await queue.add("image render", data, { jobId: "j" });
    startWorker();
    return until(() => redis.admin.hget("pipecmd:mail:q:box:j", "result"));
  }

  test("a front writes the documented job, and every key of its own expires", async () => {
    const { send } = frontWith(redis, specs, { fields: () => ({ plan: "pro" }) });
    const sent = send('!image render "red fox" --size 2', { held: ["*"], messageId: "m" });
    await until(() => waitingJobs(redis));
    const [{ name, data }] = await bull().getWaiting();
    const keys = await redis.admin.keys("pipecmd:mail:*");
    const lives = await Promise.all(keys.map((key) => redis.admin.pttl(key)));
    startWorker();
    await sent;
    expect([name, data]).toEqual(["image render", stored.job]);
    expect(keys.map((key) => key.split(":")[3]).sort()).toEqual(["box", "leases", "seen"]);
    expect(Math.min(...lives)).toBeGreaterThan(0);
  });

  test("a stored mailbox gives way in a full queue if it names its user, and one of release 0.1 never does", async () => {
    const { user, opened, ...older } = shares.waiting;
    const later = { ...older, user, opened: `${Number(opened) + 1}` };
    const boxes = { a: shares.waiting, b: later, c: older, d: older, e: older };
    for (const [id, box] of Object.entries(boxes)) {
      await redis.admin.hset(`pipecmd:mail:q:box:${id}`, box);
      await redis.admin.zadd("pipecmd:mail:q:leases", Date.now() + 60_000, id);
    }
    const specs = [{ name: "job", run: () => "ran" }];
    workerWith(redis, specs);
    const { outcome } = frontWith(redis, specs, { maxJobs: 5 });
    expect([await outcome("!job"), await outcome("!job", { user: { id: "2", name: "bo" } })]).toEqual([
      "queueFull",
      "ran",
    ]);
    const kept = await Promise.all(
      Object.keys(boxes).map((id) => redis.admin.hgetall(`pipecmd:mail:q:box:${id}`)),
    );
    expect(kept).toEqual(Object.values({ ...boxes, b: { ...later, front: undefined, displaced: "1" } }));
  });

  test("a worker runs a stored job", async () => {
    expect(await resultOf(stored.job)).toBe(stored.results[0]);
  });

  test.each([
    [{ ...stored.job, version: 2 }, /version 2 .* Upgrade the workers first/],
    [{ to: "someone" }, /not made by createCommandQueue/],
  ])("a job that it cannot read is an error, and is kept (%#)", async (data, message) => {
    const queue = bull();
    expect(JSON.parse(await resultOf(data, queue)).error.message).toMatch(message);
    expect((await until(async () => (await queue.getFailed())[0])).data).toEqual(data);
  });

  test.each([
    [0, "red fox 2 pro"],
    [1, "refused: Slow down: try again in 2s."],
    [2, "refused: No.\nAsk."],
    [3, "refused: Sorry, something went wrong."],
  ])("a front answers a stored mailbox (%#)", async (index, answer) => {
    await redis.admin.hset("pipecmd:mail:q:box:j", { ...stored.mailbox, result: stored.results[index] });
    await redis.admin.zadd("pipecmd:mail:q:leases", Date.now() - 1000, "j");
    const chat = [];
    const resume = () => ({
      reply: (text) => chat.push(text),
      refuse: (text) => chat.push(`refused: ${text}`),
    });
    frontWith(redis, [], { resume: (_, path) => (chat.push(path), resume()) });
    await until(() => chat.length === 3);
    expect(chat).toEqual([["image", "render"], "refused: two", answer]);
  });
});
