import { once } from "node:events";
import { createRedisCooldownStore } from "pipecmd/redis";
import { gate, summary } from "../../support/bot.js";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, mailboxes, waitingJobs, workerWith } from "./ends.js";

const job = (run, more = {}) => [
  { name: "job", run, ...more },
  { name: "local", run: () => "here" },
];
const chatter = { input: "!job", platform: "test", user: { id: "1" }, channel: { id: "c" }, reply: String };

describeWithRedis("pipecmd/bullmq: delivery", (redis) => {
  const spawn = (role) => redis.spawn("test/extensions/bullmq/process.ts", role);

  /** A command that replies, and then waits for the test or for an abort. */
  function paused() {
    const [started, finish, aborted] = [gate(), gate(), gate()];
    const specs = job(async (ctx, _, { signal }) => {
      const stopped = once(signal, "abort").then(() => (aborted.open(), signal.throwIfAborted()));
      await ctx.reply("started");
      started.open();
      return Promise.race([finish.opened, stopped]);
    });
    return { specs, started: started.opened, aborted: aborted.opened, finish: finish.open };
  }

  test("a redelivered message makes one job, one answer and one charge, over two fronts", async () => {
    let runs = 0;
    const specs = job(() => `run ${++runs}`, { cooldown: { uses: 3, per: 600_000 } });
    const store = createRedisCooldownStore(redis.client(), { timeout: 50_000 });
    const fronts = [frontWith(redis, specs, { store }), frontWith(redis, specs, { store })];
    workerWith(redis, specs);
    const sent = await Promise.all([0, 1, 0, 1].map((n) => fronts[n].send("!job", { messageId: "m1" })));
    sent.push(await fronts[1].send("!job", { messageId: "m1" }));
    expect(sent.map(({ result }) => summary(result)).sort()).toEqual([
      ...Array(4).fill("redelivered"),
      "run 1",
    ]);
    expect(sent.flatMap(({ replies }) => replies)).toEqual(["run 1"]);
    expect(await fronts[0].outcome("!job edited", { messageId: "m1" })).toBe("run 2");
    expect(await fronts[0].outcome("!job", { messageId: "m2" })).toBe("run 3");
  });

  test("a killed worker's job is finished by another, which does not repeat its reply", async () => {
    const doomed = spawn("worker");
    const specs = job(
      async (ctx) => (await ctx.reply("started"), ctx.reply("more"), `try ${ctx.job.attempt}`),
    );
    const replies = frontWith(redis, specs).replies("!job");
    await doomed.prints(/running/);
    await doomed.kill();
    workerWith(redis, specs, { lease: 3000 });
    expect(await replies).toEqual(["started", "more", "try 2"]);
  });

  test("a job whose workers keep dying is given up", async () => {
    const doomed = spawn("worker");
    const outcome = frontWith(redis, job(String)).outcome("!job");
    await doomed.prints(/running/);
    await doomed.kill();
    workerWith(redis, job(String), { lease: 3000, attempts: 1 });
    expect((await outcome).message).toMatch(/was given up/);
  });

  test("a worker that has lost its job to another is aborted, and not heard", async () => {
    const { specs, started, aborted } = paused();
    const replies = frontWith(redis, specs).replies("!job");
    workerWith(redis, specs);
    await started;
    const [lock] = await redis.admin.keys("pipecmd:jobs:q:*:lock");
    await redis.admin.del(lock);
    const second = job(async () => (await aborted, "second"));
    await redis.admin.del("pipecmd:jobs:q:stalled-check");
    workerWith(redis, second, { lease: 3000 });
    expect(await replies).toEqual(["started", "second"]);
  });

  test("when a front is killed, the next one sends what it had not", async () => {
    const finish = gate();
    let runs = 0;
    workerWith(
      redis,
      job(async (ctx) => (runs++, await ctx.reply("one"), await ctx.reply("two"), finish.opened)),
    );
    const doomed = spawn("front");
    await doomed.prints(/stuck on two/);
    await doomed.kill();
    const chat = [];
    const resume = ({ channel }, path) => ({
      reply: (text) => chat.push(`${path} in ${channel.id}: ${text}`),
    });
    frontWith(redis, [], { resume, lease: 3000 });
    await until(() => chat.length);
    finish.open("done");
    await until(() => chat.length === 2);
    expect([chat, runs]).toEqual([["job in lobby: two", "job in lobby: done"], 1]);
  });

  test("a job that resume declines runs to its end, and is cleared away unanswered", async () => {
    const doomed = spawn("front");
    await until(() => waitingJobs(redis));
    await doomed.kill();
    const [asked, aborted] = [gate(), []];
    const { errors } = frontWith(redis, [], { resume: () => void asked.open(), lease: 3000 });
    await asked.opened;
    workerWith(
      redis,
      job(async (ctx, _, { signal }) => (await ctx.reply("x"), aborted.push(signal.aborted), "y")),
    );
    await until(async () => !(await mailboxes(redis)).length);
    expect([aborted, errors]).toEqual([[false], []]);
  });

  test("a job that never ran has still used its cooldown", async () => {
    const { outcome } = frontWith(redis, job(String, { cooldown: { uses: 1, per: 600_000 } }), {
      maxJobs: 1,
    });
    const first = outcome("!job", { user: { id: "other", name: "other" } });
    await until(() => waitingJobs(redis));
    expect([await outcome("!job"), await outcome("!job")]).toEqual(["queueFull", "cooldown"]);
    workerWith(
      redis,
      job(() => "ran"),
    );
    await first;
  });

  test("a living front keeps its job for longer than a lease", async () => {
    const { specs, started, finish } = paused();
    const stolen = [];
    frontWith(redis, [], { resume: (ctx) => (stolen.push(ctx), { reply: String }), lease: 300 });
    workerWith(redis, specs);
    const replies = frontWith(redis, specs, { lease: 3000 }).replies("!job");
    await started;
    const leaseEnd = async () =>
      Number((await redis.admin.zrange("pipecmd:mail:q:leases", 0, "0", "WITHSCORES")).flat()[1]);
    const first = await leaseEnd();
    await until(async () => (await leaseEnd()) > first + 3500);
    finish("done");
    expect([await replies, stolen]).toEqual([["started", "done"], []]);
  });

  test("an abort withdraws a job that is waiting", async () => {
    const controller = new AbortController();
    const result = frontWith(redis, job(String)).pipeline.execute(chatter, { signal: controller.signal });
    await until(() => waitingJobs(redis));
    controller.abort();
    expect(summary(await result)).toBe("aborted");
    await until(async () => !(await waitingJobs(redis)));
    expect(await mailboxes(redis)).toEqual([]);
  });

  test("an abort reaches the signal of a job that is running", async () => {
    const { specs, started, aborted } = paused();
    const controller = new AbortController();
    const result = frontWith(redis, specs).pipeline.execute(chatter, { signal: controller.signal });
    workerWith(redis, specs);
    await started;
    controller.abort();
    await aborted;
    expect(summary(await result)).toBe("aborted");
  });

  test("with no worker, a job times out and leaves the queue", async () => {
    const { result } = await frontWith(redis, job(String), { jobTimeout: 50 }).send("!job");
    expect(result.data.reason).toEqual({ code: "timeout", ms: 50 });
    await until(async () => !(await waitingJobs(redis)));
    expect(await mailboxes(redis)).toEqual([]);
  });

  test("beyond maxJobs a command is refused, until there is room", async () => {
    const specs = job(() => "ran");
    const { outcome } = frontWith(redis, specs, { maxJobs: 2 });
    const first = [outcome("!job"), outcome("!job")];
    expect(await outcome("!job")).toBe("queueFull");
    workerWith(redis, specs);
    expect([await Promise.all(first), await outcome("!job")]).toEqual([["ran", "ran"], "ran"]);
  });

  test("in a full queue the newest waiting job of the user with the most gives way, over two fronts", async () => {
    const [finish, ran] = [gate(), []];
    const specs = job(({ commandArgs }) => (ran.push(commandArgs), finish.opened));
    const [one, other] = [0, 1].map(() => frontWith(redis, specs, { maxJobs: 4 }));
    workerWith(redis, specs);
    const flood = [one.outcome("!job a1")];
    await until(() => ran.length);
    for (const count of [1, 2, 3]) {
      flood.push(one.outcome(`!job a${count + 1}`));
      await until(async () => (await waitingJobs(redis)) === count);
    }
    const bo = { user: { id: "bo", name: "bo" } };
    const admitted = [other.outcome("!job b1", bo)];
    expect([await flood[3], await one.outcome("!job a5")]).toEqual(["queueFull", "queueFull"]);
    admitted.push(other.outcome("!job b2", bo));
    expect([await flood[2], await other.outcome("!job b3", bo)]).toEqual(["queueFull", "queueFull"]);
    finish.open("ran");
    expect(await Promise.all([flood[0], flood[1], ...admitted])).toEqual(Array(4).fill("ran"));
    expect(ran).toEqual(["a1", "a2", "b1", "b2"]);
    await until(async () => !(await mailboxes(redis)).length);
  });

  test("a job that has begun does not give way", async () => {
    const [finish, ran] = [gate(), []];
    const specs = job(() => (ran.push(1), finish.opened));
    const { outcome } = frontWith(redis, specs, { maxJobs: 2 });
    workerWith(redis, specs, { concurrency: 2 });
    const running = [outcome("!job"), outcome("!job")];
    await until(() => ran.length === 2);
    expect(await outcome("!job", { user: { id: "bo", name: "bo" } })).toBe("queueFull");
    finish.open("ran");
    expect(await Promise.all(running)).toEqual(["ran", "ran"]);
  });

  test("drain waits for the jobs in flight, and leaves both ends open", async () => {
    const { specs, started, finish } = paused();
    const { queue, replies } = frontWith(redis, specs);
    const { worker } = workerWith(redis, specs);
    const answered = replies("!job");
    await started;
    let drained = 0;
    const drains = [queue, worker].map((end) => end.drain().then(() => drained++));
    await redis.admin.ping();
    expect(drained).toBe(0);
    finish("done");
    await Promise.all(drains);
    expect([await answered, await replies("!job")]).toEqual(Array(2).fill(["started", "done"]));
  });

  test("a front that closes without waiting reports the job that it stops", async () => {
    const { specs, started, aborted } = paused();
    const { queue, outcome, errors } = frontWith(redis, specs);
    workerWith(redis, specs);
    const ended = outcome("!job");
    await started;
    await Promise.all([queue.close({ timeout: 0 }), aborted]);
    expect(await ended).toBe("timeout");
    expect(errors.map(String)).toEqual([expect.stringMatching(/Queue "q" closed .* stopped job /)]);
  });

  test("closing waits for the jobs in flight, takes no more, and leaves only the user's clients", async () => {
    const { specs, started, finish } = paused();
    const { queue, replies, outcome } = frontWith(redis, specs);
    const { worker, errors } = workerWith(redis, specs);
    const answered = replies("!job");
    await started;
    const closed = Promise.all([queue.close(), worker.close()]);
    expect([(await outcome("!job")).message, await outcome("!local")]).toEqual([
      'Queue "q" is closed.',
      "here",
    ]);
    finish("done");
    await closed;
    expect([await answered, errors, await mailboxes(redis)]).toEqual([["started", "done"], [], []]);
    expect(await redis.admin.llen("pipecmd:jobs:q:active")).toBe(0);
    await until(async () => /connected_clients:3\b/.test(await redis.admin.info("clients")));
  });

  test("a client's own prefix and options are no obstacle", async () => {
    const options = { keyPrefix: "app:", lazyConnect: true, enableOfflineQueue: false, stringNumbers: true };
    const specs = job(() => "ran");
    workerWith(redis, specs, { client: redis.client(options), prefix: "bot" });
    const { outcome } = frontWith(redis, specs, { client: redis.client(options), prefix: "bot" });
    expect(await outcome("!job", { messageId: "m" })).toBe("ran");
    expect((await redis.admin.keys("*")).filter((key) => !key.startsWith("app:bot:"))).toEqual([]);
  });

  describe("when Redis is down", () => {
    test("chosen commands fail and never run later, others go on, and both ends recover", async () => {
      await redis.stop();
      const ran = [];
      const specs = job(({ commandArgs }) => (ran.push(commandArgs), "ran"));
      const { outcome } = frontWith(redis, specs, { timeout: 200 });
      const { errors } = workerWith(redis, specs);
      expect((await outcome("!job early")).message).toBe('Queue "q": Redis did not answer within 200 ms.');
      expect(await outcome("!local", { messageId: "m" })).toBe("here");
      expect(errors.map(({ code }) => code)).toEqual(["ECONNREFUSED"]);
      await redis.start();
      await until(async () => (await outcome("!job later")) === "ran");
      expect(ran).not.toContain("early");
    });

    test("a job that a silent server takes too late is withdrawn", async () => {
      const { outcome } = frontWith(redis, job(String), { timeout: 200, jobTimeout: 1 });
      await until(async () => (await outcome("!job")) === "timeout");
      await until(async () => !(await mailboxes(redis)).length && !(await waitingJobs(redis)));
      const listener = redis.client();
      await listener.subscribe("pipecmd:mail:q:workers");
      const dropped = once(listener, "message");
      redis.freeze();
      expect((await outcome("!job")).message).toMatch(/did not answer/);
      redis.thaw();
      await dropped;
      expect([await mailboxes(redis), await waitingJobs(redis)]).toEqual([[], 0]);
    });

    test("a job that ends during the outage is answered after it", async () => {
      const { specs, started, finish } = paused();
      workerWith(redis, specs);
      const replies = frontWith(redis, specs).replies("!job");
      await started;
      await redis.stop({ keepData: true });
      finish("done");
      await redis.start();
      expect(await replies).toEqual(["started", "done"]);
    });

    test("a job that Redis has forgotten is an error, and its worker is told to stop", async () => {
      const { specs, started, aborted } = paused();
      workerWith(redis, specs);
      const outcome = frontWith(redis, specs).outcome("!job");
      await started;
      await redis.stop();
      await redis.start();
      expect((await outcome).message).toMatch(/no longer in Redis/);
      await aborted;
    });

    test("both ends can still close", async () => {
      const { specs, started, finish } = paused();
      const { worker, errors } = workerWith(redis, specs);
      const idle = workerWith(redis, specs, { name: "idle" }).worker;
      const { queue, outcome } = frontWith(redis, specs);
      const answered = outcome("!job");
      await started;
      const spare = frontWith(redis, specs, { name: "idle" }).queue;
      await redis.stop();
      finish("done");
      await Promise.all([worker.close(), idle.close(), spare.close()]);
      expect(errors.map(String)).toContain('Error: Worker "q" closed while Redis was down.');
      await redis.start();
      await Promise.all([answered, queue.close()]);
    });
  });
});
