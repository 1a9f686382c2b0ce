import { once } from "node:events";
import { inspect } from "node:util";
import { gate } from "../../support/bot.js";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, mailboxes, waitingJobs, workerWith } from "./ends.js";

const job = (run) => [{ name: "job", run }];
const STOPPED = "That took too long and was stopped.";
const never = () => new Promise(() => undefined);

describeWithRedis("pipecmd/bullmq: running a queue", (redis) => {
  describe("with no worker", () => {
    const WARNING = /^Error: Queue "q": jobs are waiting, and no worker is connected\. Call startWorker/;

    test("the front warns once for each such spell, and the jobs still run", async () => {
      const specs = job(() => "ran");
      const { outcome, errors } = frontWith(redis, specs, { lease: 300 });
      const leaseEnd = async () =>
        `${await redis.admin.zrange("pipecmd:mail:q:leases", 0, "0", "WITHSCORES")}`;
      for (const spell of [1, 2]) {
        const outcomes = Promise.all([outcome("!job"), outcome("!job")]);
        await until(() => errors.length === spell);
        for (let beats = 0; beats < 3; beats++) {
          const before = await leaseEnd();
          await until(async () => (await leaseEnd()) !== before);
        }
        expect(errors.map(String)).toEqual(Array(spell).fill(expect.stringMatching(WARNING)));
        const { worker } = workerWith(redis, specs);
        expect(await outcomes).toEqual(["ran", "ran"]);
        await worker.close();
      }
    });

    test("a worker that is only busy causes no warning", async () => {
      const finish = gate();
      workerWith(
        redis,
        job(() => finish.opened),
      );
      await until(async () => (await redis.admin.pubsub("CHANNELS", "*:workers")).length);
      const { outcome, errors } = frontWith(redis, job(String), { lease: 60 });
      const outcomes = Promise.all([outcome("!job"), outcome("!job")]);
      setTimeout(finish.open, 300, "ran");
      expect([await outcomes, errors]).toEqual([["ran", "ran"], []]);
    });
  });

  describe("close({ timeout }) on a front", () => {
    test("waits for a job that ends in time", async () => {
      const [started, finish] = [gate(), gate()];
      const specs = job(() => (started.open(), finish.opened));
      workerWith(redis, specs);
      const { queue, replies } = frontWith(redis, specs);
      const answered = replies("!job");
      await started.opened;
      const closed = queue.close({ timeout: 600_000 });
      finish.open("done");
      await closed;
      expect(await answered).toEqual(["done"]);
    });

    test("without resume, aborts a running job, withdraws a waiting one, and tells both users", async () => {
      const [started, aborted] = [gate(), gate()];
      let runs = 0;
      const specs = job(
        (_, __, { signal }) => (runs++, started.open(), once(signal, "abort").then(aborted.open)),
      );
      workerWith(redis, specs);
      const { queue, replies } = frontWith(redis, specs);
      const answers = Promise.all([replies("!job"), replies("!job")]);
      await started.opened;
      await until(async () => (await mailboxes(redis)).length === 2 && (await waitingJobs(redis)));
      await Promise.all([queue.close(), queue.close({ timeout: 20 })]);
      await aborted.opened;
      expect([await answers, await mailboxes(redis), runs]).toEqual([[[STOPPED], [STOPPED]], [], 1]);
      await until(async () => !(await waitingJobs(redis)));
    });

    test("with resume, leaves the job to the next front, which need not wait for a lease", async () => {
      const [heard, finish, chat] = [gate(), gate(), []];
      const specs = job(async (ctx) => (await ctx.reply("one"), finish.opened));
      const resume = () => ({ reply: (text) => chat.push(`resumed: ${text}`) });
      workerWith(redis, specs);
      const { queue, outcome } = frontWith(redis, specs, { resume });
      // The chat never confirms this reply, which must not hold up the close.
      const ended = outcome("!job", { reply: (text) => (chat.push(text), heard.open(), never()) });
      await heard.opened;
      await queue.close({ timeout: 20 });
      expect(await ended).toBe("stopped");
      frontWith(redis, specs, { resume });
      finish.open("done");
      await until(() => chat.length === 2);
      expect(chat).toEqual(["one", "resumed: done"]);
    });

    test("ends when Redis is silent", async () => {
      const { queue, outcome } = frontWith(redis, job(String), { timeout: 2000 });
      const ended = outcome("!job");
      await until(() => waitingJobs(redis));
      redis.freeze();
      await queue.close({ timeout: 20 });
      expect(String(await ended)).toMatch(/^timeout$|did not answer/);
    });

    test("a mistake throws, but the arguments of a listener are no mistake", async () => {
      const { close } = frontWith(redis, []).queue;
      expect(() => close({ timeout: -1 })).toThrow("timeout must be a whole number");
      expect(() => close({ timout: 1 })).toThrow('"timout" is not known');
      expect(() => close(5000)).toThrow("as in close({ timeout: 5000 })");
      await Promise.all([close("SIGTERM"), close(0), close(new Event("abort"))]);
    });
  });

  describe("close({ timeout }) on a worker", () => {
    test("aborts the command, and another worker starts the job again", async () => {
      const [started, aborted] = [gate(), gate()];
      const run = (_, __, { signal }) => (
        started.open(),
        once(signal, "abort").then(() => (aborted.open(), "cut"))
      );
      const { worker, errors } = workerWith(redis, job(run), { lease: 1500 });
      const replies = frontWith(redis, job(String)).replies("!job");
      await started.opened;
      await worker.close({ timeout: 20 });
      await aborted.opened;
      workerWith(
        redis,
        job((ctx) => `try ${ctx.job.attempt}`),
        { lease: 1500 },
      );
      expect(await replies).toEqual(["try 2"]);
      expect(errors.map(String)).toContainEqual(expect.stringMatching(/closed after 20 ms, and left job /));
    });

    test.each([false, true])(
      "lets the process end though its command hangs (Redis silent: %s)",
      async (silent) => {
        const closer = redis.spawn("test/extensions/bullmq/process.ts", "closer");
        const { queue, outcome } = frontWith(redis, job(String));
        const ended = outcome("!job");
        await closer.prints(/running/);
        if (silent) redis.freeze();
        closer.child.kill("SIGTERM");
        await closer.closed;
        redis.thaw();
        await queue.close({ timeout: 1 });
        expect([closer.child.exitCode, await ended]).toEqual([0, "timeout"]);
      },
    );
  });

  describe("when Redis refuses the login", () => {
    beforeEach(() => redis.admin.config("SET", "requirepass", "right"));
    afterEach(() => redis.admin.config("SET", "requirepass", ""));

    test.each([
      ["hunter2", "WRONGPASS"],
      [undefined, "NOAUTH"],
    ])(
      "both ends say so once, a command fails without waiting, and all recover (%s)",
      async (password, code) => {
        const specs = job(() => "ran");
        const front = frontWith(redis, specs, { client: redis.client({ password }) });
        const { errors } = workerWith(redis, specs, { client: redis.client({ password }) });
        const failures = [await front.outcome("!job"), await front.outcome("!job", { messageId: "m" })];
        await until(() => errors.length);
        const refused = expect.stringMatching(
          `^Queue "q": Redis refused the login \\(${code} .*Check the password`,
        );
        expect([...failures, ...errors].map(({ message }) => message)).toEqual([refused, refused, refused]);
        expect(inspect([front.errors, errors])).not.toContain("hunter2");
        await redis.admin.config("SET", "requirepass", password ?? "");
        await until(async () => (await front.outcome("!job")) === "ran");
      },
    );
  });
});
