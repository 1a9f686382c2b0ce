// questions-v1.json is what version 1 leaves in Redis. Never edit it: a new format gets a new file.
import { readFileSync } from "node:fs";
import { jest } from "@jest/globals";
import { action, card } from "pipecmd";
import { createRedisQuestionStore } from "pipecmd/redis";
import { chatWith } from "../../builtin/questions/bot.js";
import { user } from "../../support/bot.js";
import { HOUR, keepsTheContract } from "../../support/question-stores.js";
import { describeWithRedis, until } from "../../support/redis.js";

const sample = JSON.parse(readFileSync(new URL("questions-v1.json", import.meta.url), "utf8"));
const wipe = {
  name: "wipe",
  args: "<list>",
  confirm: (_, { list }) => `Delete ${list}?`,
  run: () => "Deleted.",
};

describeWithRedis("createRedisQuestionStore", (redis) => {
  const make = (options = {}, client = redis.client()) =>
    createRedisQuestionStore(client, { timeout: 50_000, ...options });
  const records = () => redis.admin.keys("*:record:*");
  keepsTheContract(make);

  test("the sample is answered, and is what is written today; every key expires", async () => {
    const { say } = chatWith([wipe], { questionStore: make() });
    await say("!wipe milk");
    const keys = (await redis.admin.keys("*")).sort();
    expect(keys.filter((key) => !/:done:|"posted"/.test(key))).toEqual(
      Object.keys({ ...sample.strings, ...sample.sortedSets }).sort(),
    );
    expect(Math.min(...(await Promise.all(keys.map((key) => redis.admin.pttl(key)))))).toBeGreaterThan(0);

    await redis.admin.flushall();
    await redis.admin.mset(sample.strings);
    for (const [key, members] of Object.entries<any>(sample.sortedSets))
      for (const [member, score] of Object.entries<number>(members))
        await redis.admin.zadd(key, score, member);
    expect([await say("yes"), await say("yes")]).toEqual(["Deleted.", ""]);
    expect(await redis.admin.keys("*")).toEqual([expect.stringContaining(":done:")]);
  });

  test("a client's keyPrefix is kept, in making room too", async () => {
    const store = make({ prefix: "bot", maxKeys: 1 }, redis.client({ keyPrefix: "app:" }));
    for (const key of "ab") await store.set(key, key, HOUR);
    expect([await records(), await store.get("b")]).toEqual([["app:bot:questions:1:record:b"], "b"]);
  });

  test("a call that the client sends twice has the effect of one", async () => {
    const client = redis.client();
    const [store, spy] = [make({}, client), jest.spyOn(client, "eval")];
    await store.set("a", "1", HOUR);
    await store.claim("a", "1");
    const [set, claim]: any[][] = spy.mock.calls;
    expect(await redis.admin.call("EVAL", ...claim)).toBe(1);
    await redis.admin.call("EVAL", ...set);
    expect(await store.get("a")).toBeUndefined();
  });

  test.each([
    ["stored", 1],
    ["noted as posted", 2],
    ["claimed", 3],
  ])(
    "a confirmation runs once if the connection breaks as it is %s, and Redis restarts",
    async (_, broken) => {
      let calls = 0;
      function shard() {
        const client = redis.client();
        const send = client.eval.bind(client) as any;
        jest.spyOn(client, "eval").mockImplementation((...args) => {
          const answer = send(...args);
          // The call has been written, and its answer is lost.
          if (++calls === broken) client.stream.destroy();
          return answer;
        });
        return chatWith([wipe], { questionStore: make({}, client) });
      }
      expect(await shard().say("!wipe milk")).toMatch("Delete milk?");
      await redis.stop({ keepData: true });
      await redis.start();
      const { say } = shard();
      expect([await say("yes"), await say("yes"), await records()]).toEqual(["Deleted.", "", []]);
    },
  );

  test('whenDown: "allow" is refused', () => {
    expect(() => make({ whenDown: "allow" })).toThrow(/nothing is confirmed while Redis is down/);
  });

  test("200 confirmations asked by a killed shard each run once, when three others race for the answers", async () => {
    const [asker, ...shards] = [0, 1, 2, 3].map(() => redis.spawn("test/extensions/redis/question-shard.ts"));
    const ids = Array.from({ length: 200 }, (_, n) => n);
    asker.child.stdin.write(`${ids} !wipe milk\n`);
    await asker.prints(/handled/);
    await asker.kill();
    await Promise.all(shards.map((each) => each.prints(/ready/)));
    for (const { child } of shards) child.stdin.end(`${ids},${ids} yes\n`);
    await Promise.all(shards.map((each) => each.prints(/handled yes/)));
    const ran = [asker, ...shards].flatMap(({ output }) => output.match(/^ran .*/gm) ?? []);
    expect(ran.sort()).toEqual(ids.map((id) => `ran milk for ${id}`).sort());
  });

  test("a confirmation whose shard is killed in the middle of the command does not run again", async () => {
    const shard = redis.spawn("test/extensions/redis/question-shard.ts");
    shard.child.stdin.write("1 !wipe forever\n1 yes\n");
    await shard.prints(/ran forever/);
    await shard.kill();
    expect(await records()).toEqual([]);
  });

  describe.each([
    ["is silent", () => redis.freeze(), () => redis.thaw()],
    ["is stopped", () => redis.stop({ keepData: true }), () => redis.start()],
  ])("while Redis %s", (_, fail, mend) => {
    let logged, reported, client, store, chat;
    beforeEach(async () => {
      logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
      [reported, client] = [[], redis.client()];
      await client.ping();
      store = make({ timeout: 500, onError: (error) => reported.push(error) }, client);
      chat = chatWith([wipe], { questionStore: store });
    });
    afterEach(() => logged.mockRestore());
    const isBack = () =>
      until(() =>
        store.get("probe").then(
          () => true,
          () => false,
        ),
      );

    test("only the first line waits, and one failure is logged", async () => {
      await fail();
      expect(await chat.say("!ping")).toBe("pong");
      const timers = jest.spyOn(globalThis, "setTimeout");
      for (let line = 0; line < 100; line++) expect(await chat.say("!ping")).toBe("pong");
      const waits = timers.mock.calls.filter(([, ms]) => ms === 500);
      timers.mockRestore();
      expect([waits.length, logged.mock.calls.length, reported.length]).toEqual([0, 1, 1]);
      await mend();
      await isBack();
      await chat.say("!wipe milk");
      expect(await chat.say("yes")).toBe("Deleted.");
    });

    test("a card with long buttons is shown without waiting for each", async () => {
      const actions = [..."abc"].map((name) => action(name, "wipe", { list: name.repeat(200) }));
      chat.commands.add({ name: "lists", run: () => card({ text: "Your lists", actions }) });
      await fail();
      await chat.say("!ping");
      const timers = jest.spyOn(globalThis, "setTimeout");
      const reply = await chat.say("!lists");
      const waits = timers.mock.calls.filter(([, ms]) => ms === 500);
      timers.mockRestore();
      expect([reply, waits]).toEqual([expect.stringContaining("Your lists"), []]);
    });

    test("a no that went unheard still ends its question, and other users keep theirs", async () => {
      for (const id of "12") await chat.say("!wipe milk", user(id));
      await fail();
      expect(await chat.say("no", user("1"))).toBe("");
      await mend();
      await isBack();
      expect([await chat.say("yes", user("1")), await chat.say("yes", user("2"))]).toEqual(["", "Deleted."]);
    });

    test("a click is an error, and a question that could not be shown is not left open", async () => {
      await chat.say("!wipe milk", user("2"));
      await fail();
      expect((await chat.click("yes", user("2"))).replies).toEqual(["Sorry, something went wrong."]);
      expect(await chat.say("!wipe eggs")).toBe("Sorry, something went wrong.");
      await mend();
      await isBack();
      expect(await chatWith([wipe], { questionStore: make() }).say("yes")).toBe("");
    });
  });
});
