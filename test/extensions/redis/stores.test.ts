import { inspect } from "node:util";
import { jest } from "@jest/globals";
import fc from "fast-check";
import { CommandError, createMemoryCooldownStore } from "pipecmd";
import { createRedisConcurrencyStore, createRedisCooldownStore } from "pipecmd/redis";
import { createTestChat } from "pipecmd/testing";
import { RateLimiterRedis } from "rate-limiter-flexible";
import { chatWith } from "../../builtin/questions/bot.js";
import { gate, summary } from "../../support/bot.js";
import { describeWithRedis, until } from "../../support/redis.js";
import { guardedBot } from "./bot.js";

const HOUR = 3_600_000;
const patient = { timeout: 50_000 };
const once = { uses: 1, per: HOUR };

describeWithRedis("pipecmd/redis", (redis) => {
  const cooldowns = (options = {}, client = redis.client()) =>
    createRedisCooldownStore(client, { ...patient, ...options });
  const slots = (options = {}, client = redis.client()) =>
    createRedisConcurrencyStore(client, { ...patient, ...options });
  const shard = () => redis.spawn("test/extensions/redis/shard.ts");

  function botOn(client, options, run = (): unknown => "ran") {
    const specs = [
      { name: "cool", cooldown: once, run },
      { name: "solo", concurrency: { max: 1 }, run },
      { name: "free", run },
    ];
    const { send } = createTestChat(guardedBot(specs, cooldowns(options, client), slots(options, client)));
    return async (text) => summary((await send(text)).result);
  }

  describe("cooldowns", () => {
    test("of 1,000 calls from 4 processes against 10 uses, exactly 10 pass", async () => {
      const shards = [shard(), shard(), shard(), shard()];
      await Promise.all(shards.map((each) => each.prints(/ready/)));
      for (const { child } of shards) child.stdin.end("250 claim\n");
      const lists = await Promise.all(shards.map((each) => each.prints(/\[.*\]/)));
      expect(lists.flatMap(([list]) => JSON.parse(list)).sort()).toEqual([
        ...Array(990).fill("cooldown"),
        ...Array(10).fill("passed"),
      ]);
    });

    test("takes and refunds pass and refuse as in the memory store", async () => {
      const client = redis.client();
      const step = fc.record({ refund: fc.boolean(), key: fc.constantFrom("a", "b"), long: fc.boolean() });
      const steps = fc.array(step, { maxLength: 40, size: "max" });
      const agree = fc.asyncProperty(steps, fc.integer({ min: 1, max: 3 }), async (all, uses) => {
        await client.flushall();
        const [shared, local] = [cooldowns({}, client), createMemoryCooldownStore()];
        for (const { refund, key, long } of all) {
          const limit = { uses, per: long ? 2 * HOUR : HOUR };
          if (refund) await Promise.all([shared.refund(key, limit), local.refund(key, limit)]);
          else expect((await shared.take(key, limit)) > 0).toBe((await local.take(key, limit)) > 0);
        }
      });
      await fc.assert(agree, { seed: 5, numRuns: 60 });
    });

    test.each([100_999, 365 * 24 * HOUR + 1])("a window of %d ms is not rounded to seconds", async (per) => {
      const client = redis.client();
      const now = async () => client.time().then(([seconds, micros]) => seconds * 1000 + micros / 1000);
      const before = await now();
      await cooldowns({}, client).take("k", { uses: 1, per });
      const left = await client.pttl(`pipecmd:cooldown:${per}:k`);
      expect(left).toBeLessThanOrEqual(per);
      expect(left).toBeGreaterThanOrEqual(per - ((await now()) - before) - 1);
    });

    test("a refund frees a use of the window that counted it, and none of a later window", async () => {
      const store = cooldowns();
      await store.take("k", once);
      // The window is now a quarter of an hour old.
      await redis.admin.pexpire(`pipecmd:cooldown:${HOUR}:k`, HOUR * 0.75);
      await store.refund("k", once, HOUR / 2);
      expect(await store.take("k", once)).toBeGreaterThan(0);
      await store.refund("k", once, HOUR / 4);
      expect(await redis.admin.keys("*")).toEqual([]);
    });

    test("a window that has ended allows a call again, and leaves no key", async () => {
      const store = cooldowns();
      expect(await store.take("k", { uses: 1, per: 30 })).toBe(0);
      await until(async () => !(await redis.admin.keys("*")).length);
      expect(await store.take("k", { uses: 1, per: 30 })).toBe(0);
    });

    test("other limiters on the same client keep their own script, and prefixes keep bots apart", async () => {
      const client = redis.client({ keyPrefix: "app:" });
      const store = cooldowns({}, client);
      const theirs = new RateLimiterRedis({ storeClient: client, points: 1, duration: 3600 });
      await store.take("k", once);
      expect(await store.take("k", once)).toBeGreaterThan(0);
      expect(await cooldowns({ prefix: "other" }, client).take("k", once)).toBe(0);
      await Promise.allSettled([theirs.consume("k"), theirs.consume("k")]);
      expect(await redis.admin.mget("app:rlflx:k", `app:pipecmd:cooldown:${HOUR}:k`)).toEqual(["2", "1"]);
    });
  });

  describe("slots", () => {
    test("clients share max slots, and releasing twice frees only one", async () => {
      const stores = [slots(), slots()];
      const asked = await Promise.all(Array.from({ length: 40 }, (_, n) => stores[n % 2].acquire("k", 3)));
      const held = asked.filter(Boolean);
      expect(held).toHaveLength(3);
      await held[0]();
      await held[0]();
      expect(await redis.admin.zcard("pipecmd:concurrency:k")).toBe(2);
      await Promise.all(held.map((release) => release()));
      expect(await redis.admin.keys("*")).toEqual([]);
    });

    test("a slot outlasts its lease while the holder lives, and frees itself when the holder is killed", async () => {
      const holder = shard();
      holder.child.stdin.write("1 hold\n");
      await holder.prints(/holding/);
      const key = '["hold","test","user","1"]';
      const endOfLease = async () =>
        Number((await redis.admin.zrange(`pipecmd:concurrency:${key}`, 0, "0", "WITHSCORES")).flat()[1]);
      const first = await endOfLease();
      await until(async () => (await endOfLease()) > first + 3000);
      const store = slots();
      expect(await store.acquire(key, 1)).toBeUndefined();
      await holder.kill();
      const release = await until(() => store.acquire(key, 1));
      await release();
    });

    test("a holder takes its slot back after Redis lost it, or reports that it cannot", async () => {
      const errors = [];
      const key = "pipecmd:concurrency:k";
      const release = await slots({ lease: 600, onError: (error) => errors.push(error) }).acquire("k", 1);
      await redis.admin.del(key);
      await until(() => redis.admin.exists(key));
      await redis.admin.multi().del(key).zadd(key, "+inf", "another").exec();
      await until(() => errors.length);
      expect(errors[0].message).toMatch(/lease on k ran out/);
      await release();
      expect(await redis.admin.zrange(key, 0, "-1")).toEqual(["another"]);
    });
  });

  test("keys in the stored format of release 0.1 are honoured", async () => {
    await redis.admin.set('pipecmd:cooldown:3600000:["cool","test","user","1"]', "1", "PX", HOUR);
    await redis.admin.zadd('pipecmd:concurrency:["solo","test","user","1"]', Date.now() + HOUR, "holder");
    const send = botOn(redis.client(), {});
    expect([await send("cool"), await send("solo")]).toEqual(["cooldown", "busy"]);
  });

  describe("when Redis is down", () => {
    test.each([{}, { maxRetriesPerRequest: null }, { enableOfflineQueue: false }, { lazyConnect: true }])(
      "guarded commands fail, others go on, and it recovers with nothing charged (client: %j)",
      async (options) => {
        await redis.stop();
        const client = redis.client(options);
        const send = botOn(client, { timeout: 50 });
        expect((await send("cool")).message).toMatch(/Redis did not answer within 50 ms/);
        expect((await send("solo")).message).toMatch(/Redis did not answer within 50 ms/);
        expect(await send("free")).toBe("ran");
        await redis.start();
        await until(async () => (await send("solo")) === "ran");
        expect(await client.keys("*cooldown*")).toEqual([]);
      },
    );

    test("what a silent server grants too late is given back", async () => {
      const client = redis.client();
      await client.ping();
      const send = botOn(client, { timeout: 50 });
      redis.freeze();
      const outcomes = await Promise.all([send("cool"), send("solo")]);
      expect(outcomes.map(String)).toEqual(Array(2).fill(expect.stringMatching(/did not answer/)));
      redis.thaw();
      await client.ping();
      await until(async () => !(await client.keys("*")).length);
      expect(await botOn(client, {})("cool")).toBe("ran");
    });

    test("a use that is granted too late is not given back to the next window", async () => {
      const [client, heard, key] = [redis.client(), gate(), `pipecmd:cooldown:${HOUR}:k`];
      const twice = { uses: 2, per: HOUR };
      await client.ping();
      // A window that is about to end.
      await redis.admin.set(key, 1, "PX", 60_000);
      const send = client.eval.bind(client) as any;
      const spy = jest.spyOn(client, "eval");
      spy.mockImplementationOnce((...args) =>
        send(...args).then((answer) => heard.opened.then(() => answer)),
      );
      await expect(cooldowns({ timeout: 20 }, client).take("k", twice)).rejects.toThrow("did not answer");
      await until(async () => (await redis.admin.get(key)) === "2");
      await redis.admin.del(key);
      await cooldowns().take("k", twice);
      heard.open();
      await until(() => spy.mock.calls.length === 2);
      expect(await client.get(key)).toBe("1");
    });

    test("a refund that fails is reported, and the command's refusal stands", async () => {
      const [client, errors] = [redis.client(), []];
      const store = cooldowns({ onError: (error) => errors.push(error.message) }, client);
      async function run() {
        client.disconnect();
        await until(() => client.status === "end");
        throw new CommandError("Sold out.");
      }
      const { say } = chatWith([{ name: "buy", cooldown: once, run }], { cooldownStore: store });
      expect(await say("!buy")).toBe("Sold out.");
      await until(() => errors.length);
      expect(errors).toEqual([expect.stringMatching(/client is closed/)]);
    });

    test("a command that has run is answered before a silent server's timeout for its slot", async () => {
      const errors = [];
      const store = slots({ timeout: 10_000, onError: (error) => errors.push(error) });
      const solo = { name: "solo", concurrency: { max: 1 }, run: () => (redis.freeze(), "done") };
      const { say } = chatWith([solo], { concurrencyStore: store, timeout: 9000 });
      expect([await say("!solo"), errors]).toEqual(["done", []]);
      redis.thaw();
      await until(async () => !(await redis.admin.keys("*")).length);
    });

    test("a silent server is sent at most 1,000 overdue calls", async () => {
      const client = redis.client();
      await client.ping();
      const store = cooldowns({ timeout: 50 }, client);
      redis.freeze();
      await Promise.allSettled(Array.from({ length: 1000 }, () => store.take("k", once)));
      await expect(store.take("k", once)).rejects.toThrow("1000 calls unanswered");
      redis.thaw();
      await until(() => (store.take("j", once) as Promise<number>).then(Boolean, () => false));
    });

    test('whenDown: "allow" lets commands through and reports it, even to an onError that throws', async () => {
      await redis.stop();
      const errors = [];
      const onError = (error, context) => Promise.reject(errors.push(context.key));
      const logged = [];
      const { error } = console;
      console.error = (failure) => logged.push(failure);
      try {
        const send = botOn(redis.client(), { timeout: 20, whenDown: "allow", onError });
        expect([await send("cool"), await send("cool"), await send("solo")]).toEqual(["ran", "ran", "ran"]);
        await until(() => logged.length === 3);
      } finally {
        console.error = error;
      }
      expect(errors.map((key) => JSON.parse(key)[0])).toEqual(["cool", "cool", "solo"]);
    });

    test("a command that has run keeps its result when its slot cannot be freed", async () => {
      const [started, finish, errors] = [gate(), gate(), []];
      const client = redis.client();
      const onError = (error) => errors.push(error.message);
      const outcome = botOn(client, { onError }, () => (started.open(), finish.opened))("solo");
      await started.opened;
      client.disconnect();
      await until(() => client.status === "end");
      finish.open("done");
      expect(await outcome).toBe("done");
      expect(errors).toEqual([expect.stringMatching(/client is closed/)]);
    });
  });

  describe("when Redis refuses the login", () => {
    beforeEach(() => redis.admin.config("SET", "requirepass", "right"));
    afterEach(() => redis.admin.config("SET", "requirepass", ""));

    test.each([
      [{ password: "hunter2" }, "WRONGPASS"],
      [{ password: "hunter2", lazyConnect: true, retryStrategy: () => null }, "WRONGPASS"],
      [{ username: "nobody", password: "right" }, "WRONGPASS"],
      [{}, "NOAUTH"],
    ])("both stores say so without waiting, for %j", async (options, code) => {
      const send = botOn(redis.client(options), {});
      const errors = [await send("cool"), await send("solo")];
      const refused = new RegExp(`^Redis refused the login \\(${code} .*Check the client's password`);
      expect(errors.map(({ message }) => message)).toEqual(Array(2).fill(expect.stringMatching(refused)));
      expect(inspect(errors)).not.toContain("hunter2");
    });

    test("they work once the password is accepted", async () => {
      const send = botOn(redis.client({ password: "next" }), {});
      expect((await send("cool")).message).toMatch(/refused the login/);
      await redis.admin.config("SET", "requirepass", "next");
      await until(async () => (await send("cool")) === "ran");
    });

    test("a client with no listener still has its errors printed", async () => {
      const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
      const client = redis
        .client({ password: "wrong", retryStrategy: () => null })
        .removeAllListeners("error");
      await botOn(client, {})("cool");
      const calls = [...logged.mock.calls];
      logged.mockRestore();
      expect(calls).toEqual([["[ioredis] Unhandled error event:", expect.stringContaining("WRONGPASS")]]);
    });
  });

  test("a timeout names the connection's last error", async () => {
    await redis.stop();
    const send = botOn(redis.client(), { timeout: 20 });
    await until(async () => /did not answer .* ECONNREFUSED/.test((await send("cool")).message));
  });

  test.each([
    [() => createRedisCooldownStore("redis://" as any), /give it an ioredis client/],
    [() => cooldowns({ lease: 5 }), /"lease" is not known/],
    [() => cooldowns({ timeout: 0 }), /timeout must be/],
    [() => cooldowns({ whenDown: true }), /"deny" or "allow"/],
    [() => slots({ lease: 1.5 }), /lease must be/],
    [() => slots({ prefix: "" }), /prefix must be/],
    [() => slots({ onError: 1 }), /onError must be/],
  ])("a mistake throws at construction (%#)", (make, message) => expect(make).toThrow(message));
});
