// samples/questions-1.json.txt is what version 1 writes. Never edit it: a new format gets a new file.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync } from "node:fs";
import { jest } from "@jest/globals";
import {
  action,
  arg,
  card,
  CommandError,
  createCommandPipeline,
  createPipeline,
  createRegistry,
  pages,
} from "pipecmd";
import {
  createLowDBCooldownStore,
  createLowDBQuestionStore,
  LowDBAutoSave,
  LowDBTransaction,
} from "pipecmd/lowdb";
import { createTestChat } from "pipecmd/testing";
import { chatWith } from "../../builtin/questions/bot.js";
import { user } from "../../support/bot.js";
import { root, runTs, tsx } from "../../support/process.js";
import { HOUR, keepsTheContract } from "../../support/question-stores.js";
import { until } from "../../support/redis.js";
import { diskFull, fakeDisk } from "./fake-disk.js";
import { onDisk } from "./on-disk.js";

const KEY = "pipecmd:questions";
const SAMPLE = new URL("samples/questions-1.json.txt", import.meta.url);
const disk = onDisk();
const transaction = (db) => createPipeline<any>().wrap(LowDBTransaction(db));
const wipe = {
  name: "wipe",
  args: { list: arg.string().prompt({ kind: "input", message: "Which?" }) },
  confirm: (_, { list }) => `Delete ${list}?`,
  run(ctx, { list }) {
    ctx.db.data.coins--;
    if (list === "locked") throw new CommandError("Locked.");
    return `Left: ${JSON.stringify(ctx.db.data)}`;
  },
};
const earn = { name: "earn", run: (ctx) => ++ctx.db.data.coins };

describe("createLowDBQuestionStore", () => {
  keepsTheContract(async (options) => createLowDBQuestionStore(await disk.open(), options));

  test("the sample is answered, and has the form that is written today", async () => {
    copyFileSync(SAMPLE, disk.file);
    const db = await disk.open();
    const questionStore = createLowDBQuestionStore(db);
    const { say } = chatWith([wipe], { questionStore, use: transaction(db) });
    expect([await say("yes"), disk.stored()]).toEqual(['Left: {"coins":99}', { coins: 99 }]);

    const section = JSON.parse(readFileSync(SAMPLE, "utf8"))[KEY];
    const [[key, { record }]] = Object.entries<any>(section.records);
    await questionStore.set(key, record, HOUR);
    expect(disk.stored()[KEY]).toEqual({
      ...section,
      records: { [key]: { record, endsAt: expect.any(Number) } },
    });
  });

  test("with no question open, a message is not looked up and writes nothing", async () => {
    const db = await disk.open({ coins: 5 });
    const questionStore = createLowDBQuestionStore(db);
    const { say } = chatWith([wipe], { questionStore, use: transaction(db) });
    await say("!wipe milk");
    await questionStore.set("abandoned", "x", 50);
    expect(questionStore.size).toBeGreaterThan(0);
    await say("no");
    await until(() => questionStore.size === 0);
    const [get, version] = [jest.spyOn(questionStore, "get"), disk.version()];
    expect([await say("hello"), await say("!ping")]).toEqual(["", "pong"]);
    expect([get.mock.calls, disk.version()]).toEqual([[], version]);
  });

  test("a Low that was never read has its questions answered, and a failed write claims nothing", async () => {
    const { disk, db } = fakeDisk({
      coins: 1,
      [KEY]: { version: 1, records: { a: { endsAt: 9e15, record: "1" } } },
    });
    const store = createLowDBQuestionStore(db);
    expect(store.size).not.toBe(0);
    disk.before = diskFull;
    await expect(store.claim("a", "1")).rejects.toThrow("disk full");
    disk.before = undefined;
    expect([store.size, await store.claim("a", "1"), disk.data]).toEqual([1, true, { coins: 1 }]);
  });

  test("the questions survive a read and new data, beside the cooldowns, and never show", async () => {
    const db = await disk.open({ coins: 1 });
    const store = createLowDBQuestionStore(db);
    await Promise.all([
      store.set("a", "1", HOUR),
      createLowDBCooldownStore(db).take("k", { uses: 1, per: HOUR }),
    ]);
    await db.read();
    expect(db.data).toEqual({ coins: 1 });
    db.data = { gems: 2 };
    await db.write();
    expect([Object.keys(disk.stored()).sort(), await store.get("a")]).toEqual([
      ["gems", "pipecmd:cooldowns", KEY],
      "1",
    ]);
  });

  test("many at once stay within the limits", async () => {
    const store = createLowDBQuestionStore(await disk.open(), { maxKeys: 100 });
    await Promise.all(Array.from({ length: 2000 }, (_, n) => store.set(`k${n}`, "x", HOUR)));
    const keys = () => Object.keys(disk.stored()[KEY].records);
    expect([keys().length, keys().at(-1), store.size <= 100]).toEqual([store.size, "k1999", true]);
    for (const key of "abc") await store.set(key, "x".repeat(3_000_000), HOUR);
    expect(keys()).toEqual(["b", "c"]);
  });

  test.each([
    [{ version: 2 }, /has version 2.*Upgrade pipecmd/],
    [{ version: 1, records: [] }, /is not as createLowDBQuestionStore\(\) wrote it/],
  ])(
    "a section that it cannot read fails only a question, and is left alone (%#)",
    async (section, message) => {
      const db = await disk.open({ coins: 1, [KEY]: section });
      const { say, errors } = chatWith([wipe, earn], {
        questionStore: createLowDBQuestionStore(db),
        use: transaction(db),
      });
      expect([await say("!earn"), await say("!wipe milk")]).toEqual(["2", "Sorry, something went wrong."]);
      expect([errors[0].message, disk.stored()[KEY]]).toEqual([expect.stringMatching(message), section]);
    },
  );

  describe("in real processes", () => {
    const CHILD = "test/extensions/lowdb/question-child.ts";
    async function killedAt(input, last) {
      const child = spawn(process.execPath, [...tsx.args, CHILD, disk.file], {
        cwd: root,
        env: { ...process.env, ...tsx.env },
      });
      const closed = once(child, "close");
      let output = "";
      child.stdout.on("data", (text) => (output += text).includes(last) && child.kill("SIGKILL"));
      child.stdin.write(input);
      await until(() => child.killed).finally(() => child.kill("SIGKILL"));
      await closed;
      return output;
    }

    test("a confirmation asked before kill -9 runs once, even if its own run is killed", async () => {
      const outputs = [
        await killedAt("1 !wipe milk\n2 !wipe forever\n", "handled !wipe forever"),
        await killedAt("1,1,1 yes\n2 yes\n", "ran forever"),
      ];
      const last = await runTs(CHILD, [disk.file], { input: "1,2 yes\n" });
      expect(outputs.join("").match(/^ran .*/gm)).toEqual(["ran milk for 1", "ran forever for 2"]);
      expect([last.stdout, disk.stored()]).toEqual(["ready\nhandled yes\n", {}]);
    });
  });
});

describe.each(["around Conversation", "inside Conversation", "in the command's use"])(
  "LowDBTransaction %s",
  (place) => {
    async function start(...specs) {
      const db = await disk.open({ coins: 10 });
      const own = place === "in the command's use" ? { use: transaction(db) } : {};
      const commands = createRegistry<any>().add(
        ...[wipe, earn, ...specs].map((spec) => ({ ...spec, ...own })),
      );
      const errors = [];
      const inner: any = createCommandPipeline(commands, {
        questionStore: createLowDBQuestionStore(db),
        onError: (error) => errors.push(error),
        ...(place === "inside Conversation" && { use: transaction(db) }),
      });
      const chat = createTestChat<any, any, any>(
        place === "around Conversation" ? transaction(db).use(inner) : inner,
      );
      return { ...chat, errors, say: async (text, ctx?) => (await chat.send(text, ctx)).replies.join("\n") };
    }

    test("a prompt and a confirmation are saved, and hold nobody up", async () => {
      const { say } = await start();
      expect(await say("!wipe")).toMatch(/^Which\?/);
      expect(await say("!earn", user("2"))).toBe("11");
      expect(await say("milk")).toMatch(/^Delete milk\?/);
      expect(await say("!earn", user("2"))).toBe("12");
      expect(Object.keys(disk.stored()[KEY].records).map((key) => JSON.parse(key)[0])).toEqual([
        "question",
        "posted",
      ]);
      expect([await say("yes"), disk.stored()]).toEqual(['Left: {"coins":11}', { coins: 11 }]);
    });

    test("a confirmed run that fails is rolled back, and its question stays answered", async () => {
      const { say } = await start();
      await say("!wipe locked");
      expect([await say("yes"), await say("yes"), disk.stored()]).toEqual(["Locked.", "", { coins: 10 }]);
    });

    test("ctx.ask is an error that names the way out", async () => {
      const { say, errors } = await start({ name: "ask", run: (ctx) => ctx.ask("Well?") });
      expect(await say("!ask")).toBe("Sorry, something went wrong.");
      expect(errors[0].message).toMatch(
        /inside LowDBTransaction.*confirm or \.prompt\(\).*db\.update\(\) after the answer/,
      );
    });

    test("cards made of the transaction's data are sent after it, as they were made", async () => {
      const fill = {
        name: "fill",
        run: (ctx) => void (ctx.db.data.rows = [{ id: "a", tags: ["x"], at: { n: 1 } }, { id: "b" }]),
      };
      const list = {
        name: "list",
        args: "[page:integer]",
        run: (ctx, { page }) => pages(ctx.db.data.rows, { page, size: 1 }),
      };
      const show = {
        name: "show",
        run({ db: { data } }) {
          const made = card({
            fields: data.rows[0],
            table: data.rows,
            actions: [action("Wipe", "wipe", { list: data.rows[0] })],
          });
          data.rows[0].tags.push("later");
          return made;
        },
      };
      const { send, click } = await start(fill, list, show);
      await send("!fill");
      expect((await send("!list")).cards[0].table.rows).toEqual([["a", "x", '{"n":1}']]);
      expect((await click("Next")).cards[0].table.rows).toEqual([["b"]]);
      const [shown] = (await send("!show")).cards;
      expect(structuredClone(shown)).toMatchObject({
        fields: [{ value: "a" }, { value: "x" }, { value: '{"n":1}' }],
        actions: [{ line: "!wipe a" }],
      });
    });
  },
);

describe("ctx.ask beside transactions", () => {
  async function start(run) {
    const db = await disk.open({ coins: 10 });
    const specs = [
      { ...earn, use: transaction(db) },
      { name: "ask", run: (ctx) => run(ctx, db) },
    ];
    return chatWith(specs, { use: createPipeline<any>().wrap(LowDBAutoSave(db)) });
  }

  test("the way out works: ask between updates, while others take their turns", async () => {
    const { say } = await start(async (ctx, db) => {
      await db.update((data) => data.coins--);
      const count = await ctx.ask("How many?", arg.integer());
      await db.update((data) => (data.coins += count));
      return "Saved.";
    });
    expect(await say("!ask")).toMatch(/^How many\?/);
    expect([await say("!earn", user("2")), await say("5"), disk.stored()]).toEqual([
      "10",
      "Saved.",
      { coins: 15 },
    ]);
  });

  test.each([
    ["db.update()", (ctx, db) => db.update(async (data) => ((data.coins = 0), await ctx.ask("Well?")))],
    [
      "a pipeline that the command executes",
      async (ctx, db) =>
        Promise.reject(
          (
            await transaction(db)
              .pipe(() => ctx.ask("Well?"))
              .execute({})
          ).data.error,
        ),
    ],
  ])("inside %s it is an error too, and the database is free", async (_, run) => {
    const { say, errors } = await start(run);
    expect([await say("!ask"), await say("!earn")]).toEqual(["Sorry, something went wrong.", "11"]);
    expect(errors[0].message).toMatch(/inside db\.update\(\).*Ask first/);
  });
});
