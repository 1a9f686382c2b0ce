import { Low, Memory } from "lowdb";
import {
  arg,
  ArgParser,
  cancel,
  CommandError,
  createPipeline,
  Executor,
  provide,
  Replier,
  Timeout,
} from "pipecmd";
import { AcceptJob, createCommandQueue, startWorker } from "pipecmd/bullmq";
import { LowDBExtension, LowDBTransaction } from "pipecmd/lowdb";
import { createRedisCooldownStore } from "pipecmd/redis";
import { createTestChat } from "pipecmd/testing";
import { botWith, gate, settle, summary } from "../../support/bot.js";
import { describeWithRedis, until } from "../../support/redis.js";
import { frontWith, mailboxes, resolver, waitingJobs, workerWith } from "./ends.js";

const APOLOGY = "Sorry, something went wrong.";
const job = (run, more = {}) => [{ name: "job", run, ...more }];

describeWithRedis("pipecmd/bullmq: handing off", (redis) => {
  const both = (specs, front?, worker?) => ({
    ...frontWith(redis, specs, front),
    workerErrors: workerWith(redis, specs, worker).errors,
  });

  test("chosen commands run on the worker, others on the front, and nothing is left in Redis", async () => {
    const run = (ctx) => (ctx.job ? "worker" : "front");
    const { replies } = both([...job(run), { name: "local", run }]);
    expect([await replies("!job"), await replies("!local")]).toEqual([["worker"], ["front"]]);
    const kept = /^pipecmd:jobs:q:(id|meta|events|marker|stalled-check|stalled)$/;
    await until(async () => (await redis.admin.keys("*")).every((key) => kept.test(key)));
  });

  test("the worker gets the chat's plain fields and the chosen ones, and nothing else", async () => {
    const run = (ctx) => ({ ...JSON.parse(JSON.stringify({ ...ctx, ...unprintable })) });
    const unprintable = { rootCommand: undefined, targetCommand: undefined, commandPath: undefined };
    const { outcome } = both(job(run), { fields: (ctx) => ({ plan: ctx.plan }) });
    const user = { id: "7", name: "é\ud800", token: "secret" };
    const seen = await outcome("!job", {
      user,
      guild: { id: "g" },
      locale: "de",
      plan: [1],
      client: new Map(),
    });
    expect(seen).toMatchObject({
      platform: "test",
      guild: { id: "g" },
      locale: "de",
      plan: [1],
      prefix: "!",
    });
    expect(seen.user).toEqual({ id: "7", name: "é\ud800" });
    expect(seen.job).toEqual({ id: expect.any(String), queue: "q", attempt: 1 });
    expect(seen).not.toHaveProperty("client");
  });

  test("ctx.job is plain data, which a command may return", async () => {
    const { outcome } = both(job((ctx) => ({ job: ctx.job })));
    expect(await outcome("!job")).toEqual({ job: { id: expect.any(String), queue: "q", attempt: 1 } });
  });

  test("arguments reach the worker as they would reach a command on the front", async () => {
    const args = {
      link: arg.url(),
      big: arg.custom((text) => BigInt(text)),
      twice: arg.integer().map((n) => n * 2),
      rest: arg.string().rest().optional(),
    };
    const run = (_, { link, big, twice, rest, loud }) => `${link.host} ${big + 1n} ${twice} ${rest} ${loud}`;
    const specs = [
      { name: "a", subcommands: { b: { aliases: ["c"], args, flags: { loud: arg.boolean() }, run } } },
    ];
    const [queued, local] = [both(specs), botWith(specs)];
    const options = { link: new URL("https://example.com"), big: "1", twice: 4, loud: null };
    for (const [text, ctx] of [
      ['!A c --loud https://example.com 99999999999999999999 4 "x"  y\n--loud'],
      ["", { invocation: { path: ["a", "b"], options } }],
      ["", { invocation: { path: ["a"], argv: ["b", "https://example.com", "1", "4", "two words"] } }],
    ]) {
      expect(await local.outcome(text, ctx)).toMatch(/^example.com \d+ 8 /);
      expect(await queued.outcome(text, ctx)).toBe(await local.outcome(text, ctx));
    }
  });

  test("a stage can swap an option that is not JSON for one that is", async () => {
    const specs = job(String, { args: { file: arg.custom(String, { fromValue: (file) => file }) } });
    const pipeline = resolver(specs)
      .pipe(ArgParser())
      .pipe(({ args }) => provide({ invocation: { path: ["job"], options: { file: args.file.get("url") } } }))
      .wrap(frontWith(redis, []).queue.handOff);
    workerWith(
      redis,
      job((_, { file }) => file.pathname, { args: { file: arg.url() } }),
    );
    const invocation = { path: ["job"], options: { file: new Map([["url", "https://example.com/a.png"]]) } };
    const { result } = await createTestChat<any, any, any>(pipeline).send("", { invocation });
    expect(summary(result)).toBe("/a.png");
  });

  test("replies arrive while the job runs, in order, even when not awaited and the chat is slow", async () => {
    const [heard, chat] = [gate(), []];
    const numbers = Array.from({ length: 50 }, (_, n) => `${n}`);
    const run = async (ctx) => {
      await ctx.refuse("first");
      await heard.opened;
      numbers.forEach((each) => ctx.reply(each));
      return "49";
    };
    await both(job(run)).send("!job", {
      refuse: (text) => (chat.push(`refused ${text}`), heard.open()),
      reply: (text) => new Promise((done) => setTimeout(() => done(chat.push(text)), text % 3)),
    });
    expect(chat).toEqual(["refused first", ...numbers, "49"]);
  });

  test("100 jobs over two workers each answer their own chat", async () => {
    const specs = job(async (ctx, { n }) => (await ctx.reply(`got ${n}`), `did ${n}`), { args: "<n>" });
    const { replies } = both(specs, {}, { concurrency: 5 });
    workerWith(redis, specs, { concurrency: 5 });
    const all = Array.from({ length: 100 }, (_, n) => n);
    expect(await Promise.all(all.map((n) => replies(`!job ${n}`)))).toEqual(
      all.map((n) => [`got ${n}`, `did ${n}`]),
    );
  });

  test("a reply that the chat refuses is reported, and the job goes on", async () => {
    const { outcome, errors } = both(job(async (ctx) => (await ctx.reply("x"), 1)));
    expect(await outcome("!job", { reply: () => Promise.reject(new Error("muted")) })).toBe(1);
    expect(errors.map(String)).toEqual(["Error: muted"]);
  });

  describe.each([
    ["without a Replier on the worker", () => undefined],
    ["with a Replier on the worker", () => createPipeline<any>().wrap(Replier({ onError: () => undefined }))],
  ])("results are answered once, %s", (_, head) => {
    const send = (run, ctx?) => both(job(run), {}, { head: head() }).send("!job", ctx);

    test("an output", async () => {
      const { result, replies } = await send((ctx) => (ctx.reply("same"), "same"));
      expect([summary(result), replies]).toEqual(["same", ["same", "same"]]);
    });

    test("a last reply with no output", async () => {
      expect((await send((ctx) => void ctx.reply("bye"))).replies).toEqual(["bye"]);
    });

    test("a cancellation, with its details and in the front's wording", async () => {
      const { result, replies } = await send(() => cancel("busy", { n: 3 }), {
        catalogue: { busy: "Nein {n}" },
      });
      expect([result.data.reason, replies]).toEqual([{ code: "busy", n: 3 }, ["Nein 3"]]);
    });

    test("a CommandError", async () => {
      const options = { code: "broke", suggest: "Earn some.", exitCode: 3 };
      const { result, replies } = await send(() => Promise.reject(new CommandError("No money.", options)));
      expect(result.data.error).toBeInstanceOf(CommandError);
      expect([result.data.error, replies]).toMatchObject([options, ["No money.\nEarn some."]]);
    });

    test("another error, whose text stays out of the chat", async () => {
      const error = Object.assign(new RangeError("password"), { code: "E1" });
      const { result, replies } = await send(() => Promise.reject(error));
      expect(result.data.error).toMatchObject({ name: "RangeError", code: "E1", stack: error.stack });
      expect(replies).toEqual([APOLOGY]);
    });
  });

  test("an output that a wrap gives in place of Executor is answered once too", async () => {
    const head = createPipeline<any>()
      .wrap(Replier())
      .wrap(() => provide({ output: "cached" }));
    expect(await both(job(String), {}, { head }).replies("!job")).toEqual(["cached"]);
  });

  test("a worker can run the front's own pipeline", async () => {
    const { pipeline, replies } = frontWith(
      redis,
      job((ctx) => `attempt ${ctx.job.attempt}`),
    );
    workerWith(redis, [], { pipeline });
    expect(await replies("!job")).toEqual(["attempt 1"]);
  });

  describe("guards", () => {
    test("they are enforced once, and a shared cooldown is charged once", async () => {
      let checked = 0;
      const specs = job(() => "ran", {
        permissions: ["go"],
        checks: [() => ++checked > 0],
        concurrency: { max: 1 },
        cooldown: { uses: 2, per: 600_000 },
      });
      const store = createRedisCooldownStore(redis.client(), { timeout: 50_000 });
      const { outcome } = both(specs, { store }, { store });
      const outcomes = [await outcome("!job")];
      for (let n = 0; n < 3; n++) outcomes.push(await outcome("!job", { held: ["go"] }));
      expect([outcomes, checked]).toEqual([["missingPermissions", "ran", "ran", "cooldown"], 3]);
    });

    test("a guard that the front did not enforce makes no job", async () => {
      const specs = job(() => "ran", { checks: [() => true], cooldown: { uses: 1, per: 1 } });
      const { queue } = frontWith(redis, specs);
      const pipeline = resolver(specs).pipe(ArgParser()).wrap(queue.handOff).pipe(Executor());
      const { result } = await createTestChat<any, any, any>(pipeline).send("job");
      expect(summary(result).message).toMatch(/guarded by checks and cooldown, which no stage enforced/);
      expect(await waitingJobs(redis)).toBe(0);
    });

    test.each([
      ["permissions", { permissions: ["old", "new"] }],
      ["checks", { checks: [() => true, () => true] }],
      ["cooldown", { cooldown: { uses: 1, per: 1 } }],
      ["concurrency", { concurrency: { max: 1 } }],
    ])("%s that only the worker's release has are not vouched for", async (guard, added) => {
      const old = { permissions: ["old"], checks: [() => true] };
      const newer = resolver(job(() => "ran", { ...old, ...added }));
      workerWith(redis, [], { pipeline: newer.wrap(AcceptJob()).pipe(ArgParser()).pipe(Executor()) });
      const error = await frontWith(redis, job(String, old)).outcome("!job", { held: ["*"] });
      expect(error.message).toContain(`guarded by ${guard}, which no stage enforced`);
    });

    test("a worker with guard stages enforces such a guard itself", async () => {
      workerWith(redis, job(String, { checks: [() => ({ pass: false, message: "New rule." })] }));
      expect(await frontWith(redis, job(String)).replies("!job")).toEqual(["New rule."]);
    });

    test("a job's context passed to another run carries no exemption", async () => {
      const run = async (ctx) => summary(await pipeline.execute({ ...ctx, input: "job" })).message;
      const specs = job(run, { checks: [() => true] });
      const pipeline = resolver(specs).wrap(AcceptJob()).pipe(Executor());
      expect(await both(specs, {}, { pipeline }).outcome("!job")).toMatch(/guarded by checks/);
    });

    test("the slot is held until the job has stopped, after a Timeout too", async () => {
      const [aborted, finish, timeOut] = [gate(), gate(), gate()];
      const run = async (ctx, _, { signal }) => {
        if (ctx.commandArgs) return "again";
        signal.addEventListener("abort", aborted.open);
        timeOut.open();
        return finish.opened;
      };
      // The Timeout starts to count only once the job runs.
      const around = async (ctx, next) => {
        if (ctx.input !== "!job") return next();
        const controller = new AbortController();
        const running = next(undefined, { signal: controller.signal });
        await timeOut.opened;
        return Timeout(1)(
          ctx,
          (_, { signal }) => ((signal.onabort = () => controller.abort()), running),
          null,
        );
      };
      const { outcome } = both(job(run, { concurrency: { max: 1 } }), { around });
      expect(await outcome("!job")).toBe("timeout");
      await aborted.opened;
      expect(await outcome("!job 2")).toBe("busy");
      finish.open();
      await until(async () => (await outcome("!job 2")) === "again");
    });
  });

  describe("a Timeout on the worker", () => {
    /** A command that ignores its signal, and a Timeout that starts to count only once it runs. */
    function stubborn() {
      const [started, timedOut, finish] = [gate(), gate(), gate()];
      const run = async (ctx) => {
        if (ctx.commandArgs) return "again";
        started.open();
        await timedOut.opened;
        await settle();
        await ctx.reply("still running");
        return finish.opened;
      };
      const timeout = async (ctx, next) => {
        if (ctx.input !== "job") return next();
        const controller = new AbortController();
        const running = next(undefined, { signal: controller.signal });
        await started.opened;
        const later = (_, { signal }) => ((signal.onabort = () => controller.abort()), running);
        return Promise.resolve(Timeout(1)(ctx, later, null)).finally(timedOut.open);
      };
      return { specs: job(run, { concurrency: { max: 1 } }), timeout, finish: finish.open };
    }
    const first = (specs, timeout) => resolver(specs, createPipeline().wrap(timeout)).wrap(AcceptJob());

    test.each([
      ["AcceptJob", first],
      [
        "handOff",
        (specs, timeout, queue) => resolver(specs).wrap(AcceptJob()).wrap(timeout).wrap(queue.handOff),
      ],
    ])("before %s, keeps the job and its slot until the command has stopped", async (_, head) => {
      const { specs, timeout, finish } = stubborn();
      const { queue, outcome } = frontWith(redis, specs);
      const pipeline = head(specs, timeout, queue).pipe(ArgParser()).pipe(Executor());
      workerWith(redis, [], { pipeline, concurrency: 2 });
      const heard = gate();
      const ended = outcome("!job", { reply: heard.open, refuse: String });
      expect(await Promise.race([heard.opened, ended])).toBe("still running");
      expect(await outcome("!job 2")).toBe("busy");
      finish();
      expect([await ended, await outcome("!job 2")]).toEqual(["timeout", "again"]);
    });

    test("frees the worker of a command that hangs, once the job is given up", async () => {
      const { specs, timeout } = stubborn();
      const { outcome } = frontWith(redis, specs);
      workerWith(redis, [], { pipeline: first(specs, timeout).pipe(ArgParser()).pipe(Executor()) });
      const heard = gate();
      const ended = outcome("!job", { reply: heard.open, refuse: String });
      await Promise.race([heard.opened, ended]);
      const [box] = await mailboxes(redis);
      await redis.admin.hset(box, "deadline", 0);
      await redis.admin.publish("pipecmd:mail:q:workers", box.split(":").at(-1));
      expect([await ended, await outcome("!job 2")]).toEqual(["timeout", "again"]);
    });
  });

  test("with the transaction after handOff, a job gets data from lowdb and does not hold it", async () => {
    const [db, started, finish] = [new Low(new Memory(), { n: 1 }), gate(), gate()];
    const specs = [
      ...job(async ({ n }) => (started.open(), await finish.opened, n)),
      { name: "local", run: (ctx) => ++ctx.db.data.n },
    ];
    const { queue } = frontWith(redis, [], { fields: (ctx) => ({ n: ctx.db.data.n }) });
    const pipeline = resolver(specs)
      .pipe(ArgParser())
      .pipe(LowDBExtension(db))
      .wrap(queue.handOff)
      .wrap(LowDBTransaction(db))
      .pipe(Executor());
    const { send } = createTestChat<any, any, any>(pipeline);
    workerWith(redis, specs);
    const queued = send("job");
    await started.opened;
    expect(summary((await send("local")).result)).toBe(2);
    finish.open();
    expect(summary((await queued).result)).toBe(1);
  });

  describe("mistakes", () => {
    const circular: any = {};
    circular.self = circular;
    test.each([
      [{ db: new Map() }, "context.db is an instance of Map"],
      [{ a: { at: new Date(0) } }, "context.a.at is an instance of Date"],
      [{ list: [1, undefined] }, "context.list[1] is undefined"],
      [{ n: NaN }, "context.n is NaN"],
      [{ n: BigInt(1) }, "context.n is a bigint"],
      [{ f: String }, "context.f is a function"],
      [{ circular }, "context.circular.self is a circular reference"],
      [{ big: "é".repeat(600_000) }, "the limit is 1048576"],
      [{ job: 1 }, "fields() must return an object, without"],
      [Promise.resolve({}), "fields() must return an object"],
    ])("a field that cannot be sent is named, and makes no job (%#)", async (fields, message) => {
      const error = await frontWith(redis, job(String), { fields: () => fields }).outcome("!job");
      expect(error.message).toContain('The job for "job"');
      expect(error.message).toContain(message);
      expect([await waitingJobs(redis), await mailboxes(redis)]).toEqual([0, []]);
    });

    test.each([
      [{ options: { who: new Set() } }, "invocation.options.who is an instance of Set"],
      [{ options: { who: "x" }, fill: () => ({}) }, "invocation.fill is a function"],
    ])("so is a part of an invocation (%#)", async (call, message) => {
      const specs = job(String, { args: { who: arg.custom(String, { fromValue: String }) } });
      const error = await frontWith(redis, specs).outcome("", { invocation: { path: ["job"], ...call } });
      expect(error.message).toContain(message);
    });

    test.each([
      [() => ({ image: Buffer.alloc(1) }), "output.image is an instance of Buffer"],
      [() => cancel("no", { at: new Date() }), "reason.at is an instance of Date"],
      [(ctx) => ctx.reply({ embeds: [] }), "reply() takes a string"],
      [(ctx) => Array.from({ length: 1001 }, () => ctx.reply("x")), "may send 1000 replies"],
      [(ctx) => ctx.reply("x".repeat(2 ** 20)), "1048576 bytes in all"],
    ])("what cannot come back is an error on both ends (%#)", async (run, message) => {
      const { outcome, workerErrors } = both(job(run));
      expect((await outcome("!job")).message).toContain(message);
      await until(() => workerErrors.length);
      expect(workerErrors.map(String)).toEqual([expect.stringContaining(message)]);
    });

    test("a reply after the job has ended is reported", async () => {
      let kept;
      const { send, workerErrors } = both(job((ctx) => void (kept = ctx)));
      await send("!job");
      kept.reply("late");
      expect(workerErrors.map(String)).toEqual([expect.stringMatching(/replied after its job had ended/)]);
    });

    test("AcceptJob as a plain stage says that it is a wrap", async () => {
      const result = await resolver(job(String)).pipe(AcceptJob()).execute({ input: "job" });
      expect(summary(result).message).toContain("add it with .wrap(AcceptJob())");
    });

    test("a worker without AcceptJob does not run the command without its arguments", async () => {
      const specs = job(() => "ran", { args: "[n]" });
      const pipeline = resolver(specs).pipe(ArgParser()).pipe(Executor());
      expect((await both(specs, {}, { pipeline }).outcome("!job 1")).message).toMatch(
        /needs .wrap\(AcceptJob/,
      );
    });

    test.each([
      [[], /no command "job"/],
      [[{ name: "other", aliases: ["job"], run: String }], /"job", which is "other" on this worker/],
    ])("a worker that lacks the command gives an error, not silence (%#)", async (specs, message) => {
      workerWith(redis, specs);
      const { result, replies } = await frontWith(redis, job(String)).send("!job");
      expect([summary(result).message, replies]).toEqual([expect.stringMatching(message), [APOLOGY]]);
    });

    const queueWith = (options) => () =>
      createCommandQueue(redis.client(), { name: "q", when: () => true, ...options });
    test.each([
      [() => createCommandQueue({} as any, { name: "q", when: () => true }), /ioredis client/],
      [queueWith({ name: "a:b" }), /a name without ":"/],
      [queueWith({ when: undefined }), /choose the commands/],
      [queueWith({ fields: ["plan"] }), /fields must be a function/],
      [queueWith({ maxJobs: 0 }), /maxJobs must be a whole number/],
      [queueWith({ concurrency: 2 }), /"concurrency" is not known/],
      [() => frontWith(redis, []).queue.deduplicate("id"), /give it a function/],
      [() => startWorker({} as any, redis.client(), { name: "q" }), /give it a pipeline/],
    ])("bad options throw at construction (%#)", (make, message) => expect(make).toThrow(message));
  });
});
