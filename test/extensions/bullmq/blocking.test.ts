import { gate } from "../../support/bot.js";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, mailboxes, workerWith } from "./ends.js";

const job = (run) => [{ name: "job", run }];

describeWithRedis("pipecmd/bullmq: a command that blocks its worker", (redis) => {
  const blocker = (options = {}) =>
    redis.spawn("test/extensions/bullmq/process.ts", "blocker", JSON.stringify(options));
  const unblock = ({ child }) => child.stdin.write("x");

  async function blockedJob(options?) {
    const first = blocker(options);
    const replies = frontWith(redis, job(String)).replies("!job");
    await first.prints(/blocked in attempt 1/);
    return { first, replies };
  }

  test("the first attempt to finish is the answer, with its replies, and no third one starts", async () => {
    const { first, replies } = await blockedJob();
    const second = blocker();
    await second.prints(/blocked in attempt 2/);
    unblock(first);
    expect(await replies).toEqual(["started", "half way", "saved by 1", "done by 1"]);
    await first.prints(/blocked for \d+ ms during "job", so another may have run the job too\. Let the/);
    unblock(second);
    await until(async () => !(await redis.admin.keys("pipecmd:jobs:q:????????-*")).length);
    expect(first.output + second.output).not.toContain("attempt 3");
    expect(await mailboxes(redis)).toEqual([]);
  });

  test("a reply that both attempts make comes once, and the one that lost is aborted", async () => {
    const { first, replies } = await blockedJob();
    const [ahead, aborted] = [gate(), gate()];
    const run = async (ctx, _, { signal }) => {
      signal.onabort = aborted.open;
      for (const text of ["started", "half way", "only the second"]) await ctx.reply(text);
      ahead.open();
      return aborted.opened.then(() => "late");
    };
    workerWith(redis, job(run), { lease: 4000 });
    await ahead.opened;
    unblock(first);
    expect(await replies).toEqual(["started", "half way", "only the second", "saved by 1", "done by 1"]);
    await aborted.opened;
  });

  test("a later attempt that finishes first is the answer", async () => {
    const { first, replies } = await blockedJob();
    workerWith(
      redis,
      job(() => "done by 2"),
      { lease: 2000 },
    );
    expect(await replies).toEqual(["started", "done by 2"]);
    unblock(first);
    await first.prints(/blocked for/);
    expect(await mailboxes(redis)).toEqual([]);
  });

  test("a job is not given up while its last attempt lives", async () => {
    const { first, replies } = await blockedJob();
    workerWith(
      redis,
      job(() => "ran again"),
      { lease: 1000, attempts: 1 },
    );
    await until(() => redis.admin.zcard("pipecmd:jobs:q:delayed"));
    unblock(first);
    expect(await replies).toEqual(["started", "half way", "saved by 1", "done by 1"]);
  });

  test("a worker that is given its own running job again does not start it twice", async () => {
    let runs = 0;
    const finish = gate();
    workerWith(
      redis,
      job(() => (runs++, finish.opened)),
      { lease: 1000, concurrency: 2 },
    );
    const replies = frontWith(redis, job(String)).replies("!job");
    await until(() => runs);
    const [lock] = await redis.admin.keys("pipecmd:jobs:q:*:lock");
    await redis.admin.del(lock);
    await until(() => redis.admin.exists(lock));
    finish.open("done");
    expect([await replies, runs]).toEqual([["done"], 1]);
  });
});
