import * as fs from "node:fs";
import { join } from "node:path";
import { jest } from "@jest/globals";
import { ArgParser, cancel, CommandResolver, Cooldown, createPipeline, createRegistry } from "pipecmd";
import { Executor, SplitString, Timeout } from "pipecmd";
import { createLowDBCooldownStore, LowDBTransaction } from "pipecmd/lowdb";
import { gate } from "../../support/bot.js";
import { root } from "../../support/process.js";
import { ending } from "./fake-disk.js";
import { onDisk, runner } from "./on-disk.js";

const disk = onDisk();
const KEY = "pipecmd:cooldowns";
const DAY = 86_400_000;
const once = { uses: 1, per: DAY };
const windows = () => disk.stored()[KEY].windows;
let now;
beforeEach(() => {
  now = Date.UTC(2026, 0, 1);
  jest.spyOn(Date, "now").mockImplementation(() => now);
});
afterEach(() => jest.restoreAllMocks());

const sample = fs.readFileSync(join(root, "test/extensions/lowdb/samples/cooldowns-1.json.txt"), "utf8");

function daily(db, inside = false) {
  const commands = createRegistry<any>();
  commands.add({ name: "daily", cooldown: once, run: (ctx) => (ctx.db.data.coins += 100) });
  const [cooldown, transaction] = [Cooldown({ store: createLowDBCooldownStore(db) }), LowDBTransaction(db)];
  const start: any = createPipeline<any>()
    .pipe(SplitString())
    .pipe(CommandResolver(commands))
    .pipe(ArgParser());
  const bot = (inside ? start.wrap(transaction).pipe(cooldown) : start.pipe(cooldown).wrap(transaction)).pipe(
    Executor(),
  );
  return () => bot.execute({ input: "daily", platform: "test", user: { id: "ada" } });
}

test.each([false, true])(
  "of many calls one passes, and the file is the sample (inside the transaction: %s)",
  async (inside) => {
    const endings = (
      await Promise.all(Array.from({ length: 20 }, daily(await disk.open({ coins: 0 }), inside)))
    ).map(ending);
    expect(endings.sort()).toEqual([...Array(19).fill("cooldown"), "success"]);
    expect(fs.readFileSync(disk.file, "utf8")).toBe(sample);
  },
);

test("a stored cooldown of version 1 holds after a restart, until its end", async () => {
  fs.writeFileSync(disk.file, sample);
  const send = daily(await disk.open());
  now += DAY - 5;
  expect((await send()).data.reason).toMatchObject({ code: "cooldown", retryAfter: 5 });
  now += 5;
  expect([ending(await send()), disk.stored().coins]).toEqual(["success", 200]);
});

test.each(["open", "openStock"])("uses are counted and given back, by key and length (%s)", async (open) => {
  const store = createLowDBCooldownStore(await disk[open]({}));
  const twice = { uses: 2, per: 1000 };
  const take = () => store.take("__proto__", twice);
  await store.refund("__proto__", twice);
  expect([await take(), await take(), await take(), await store.take("__proto__", once)]).toEqual([
    0, 0, 1000, 0,
  ]);
  await store.refund("__proto__", twice);
  expect([await take(), await take()]).toEqual([0, 1000]);
  await Promise.all([1, 2, 3].map(() => store.refund("__proto__", twice)));
  expect(Object.keys(windows())).toEqual([`${DAY}:__proto__`]);
});

test("a refund frees a use of the window that counted it, and none of a later window", async () => {
  const store = createLowDBCooldownStore(await disk.open({}));
  const limit = { uses: 1, per: 1000 };
  await store.take("k", limit);
  now += 300;
  await store.refund("k", limit, 310);
  expect(await store.take("k", limit)).toBe(700);
  await store.refund("k", limit, 300.9);
  expect(await store.take("k", limit)).toBe(0);
});

describe("beside transactions", () => {
  test.each([1, 2])("a rollback undoes neither a take nor a refund (depth %i)", async (depth) => {
    const db = await disk.open({ n: 0 });
    const store = createLowDBCooldownStore(db);
    const run = runner(db, ...Array(depth).fill(LowDBTransaction(db)));
    await run(async (data) => (data.n++, await store.take("a", once), cancel()));
    expect(Object.keys(windows())).toEqual([`${DAY}:a`]);
    await run(async (data) => (data.n++, await store.refund("a", once), cancel()));
    expect(disk.stored()).toEqual({ n: 0, [KEY]: { version: 1, windows: {} } });
  });

  test.each([
    ["succeeded", () => undefined],
    ["cancelled", () => cancel()],
    ["timed out", () => gate().opened],
  ])("a run that has %s can still refund, while another has the turn", async (_, end) => {
    const db = await disk.open({ n: 0 });
    const store = createLowDBCooldownStore(db);
    const [next, refunded] = [gate(), gate()];
    await store.take("a", once);
    const first = runner(
      db,
      LowDBTransaction(db),
      Timeout(50),
    )(() => {
      void next.opened.then(() => store.refund("a", once)).then(refunded.open);
      return end();
    });
    await first;
    expect(await runner(db)(async (data) => void (data.n++, next.open(), await refunded.opened))).toBe(
      "success",
    );
    expect([disk.stored().n, windows()]).toEqual([1, {}]);
  });

  test("a run does not see them, is not failed by them, and cannot wipe them", async () => {
    const db = await disk.open({ n: 0 });
    const store = createLowDBCooldownStore(db);
    const seen = [];
    const reset = (key) => async (data, ctx) => {
      seen.push(JSON.stringify(data));
      await store.take(key, once);
      ctx.db.data = { n: data.n + 1 };
    };
    expect([await runner(db)(reset("a")), await runner(db)(reset("b"))]).toEqual(["success", "success"]);
    expect([seen, Object.keys(windows())]).toEqual([
      ['{"n":0}', '{"n":1}'],
      [`${DAY}:a`, `${DAY}:b`],
    ]);
  });

  test("a use taken while the file is read again is not lost", async () => {
    const db = await disk.open({});
    const store = createLowDBCooldownStore(db);
    await runner(db)(
      async () => void (await Promise.all([store.take("a", once), db.read(), store.take("b", once)])),
    );
    expect([await store.take("a", once), await store.take("b", once)]).toEqual([DAY, DAY]);
  });
});

test("a use that cannot be saved is an error, and is not counted", async () => {
  const db = await disk.open({});
  const store = createLowDBCooldownStore(db);
  disk.edit({ edited: true });
  await expect(store.take("a", once)).rejects.toThrow("another program has changed it");
  expect(db.data).toEqual({});
});

test("when it is full a new key waits for the first window to end, and ended ones leave the file", async () => {
  const store = createLowDBCooldownStore(await disk.open({}), { maxKeys: 2 });
  const take = (key) => store.take(key, { uses: 1, per: 1000 });
  await take("a");
  now += 400;
  expect([await take("b"), await take("c")]).toEqual([0, 600]);
  now += 600;
  expect([await take("c"), await take("d"), Object.keys(windows())]).toEqual([0, 400, ["1000:b", "1000:c"]]);
});

test("after the clock was set back, the wait is one window at most", async () => {
  const store = createLowDBCooldownStore(await disk.open({}));
  await store.take("a", once);
  now -= 365 * DAY;
  expect(await store.take("a", once)).toBe(DAY);
  now += DAY;
  expect(await store.take("a", once)).toBe(0);
});

test.each([
  [{ [KEY]: { version: 2, windows: {} } }, "has version 2, and this pipecmd reads 1"],
  [{ [KEY]: [] }, "remove it from the file"],
  [{ [KEY]: { version: 1, windows: { [`${DAY}:a`]: { used: "1" } } } }, `"${DAY}:a" in "${KEY}" is not as`],
  [[], "Give the cooldowns a database of their own"],
])("%j is refused and left alone", async (data, message) => {
  const store = createLowDBCooldownStore(await disk.open(data));
  await expect(store.take("a", once)).rejects.toThrow(message);
  expect(disk.stored()).toEqual(data);
});

test("mistakes name their fix", async () => {
  const db = await disk.open({});
  expect(() => createLowDBCooldownStore(undefined)).toThrow("createLowDBCooldownStore(): give it a Low");
  expect(() => createLowDBCooldownStore(db, { maxKeys: 0 })).toThrow("maxKeys must be a whole number");
});

test("db.data never shows the cooldowns, and every write keeps them", async () => {
  const section = { version: 1, windows: { [`${DAY}:a`]: { endsAt: Date.now() + DAY, used: 1 } } };
  const db = await disk.open({ n: 0, [KEY]: section });
  createLowDBCooldownStore(db);
  expect(Object.keys(db.data)).toEqual(["n"]);
  await db.read();
  expect(Object.keys(db.data)).toEqual(["n"]);
  db.data = { n: 1 };
  await db.write();
  expect(disk.stored()).toEqual({ n: 1, [KEY]: section });
});
