// Changes that no draft sees: through a reference taken outside a run, or by a command with no transaction.
import * as fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Low } from "lowdb";
import { JSONFile } from "lowdb/node";
import { cancel, CommandResolver, createPipeline, createRegistry, Executor, SplitString } from "pipecmd";
import { LowDBAutoSave, LowDBTransaction } from "pipecmd/lowdb";
import { gate } from "../../../support/bot.js";
import { diskFull, ending, transactions, until } from "../fake-disk.js";
import { onDisk, runner, warnings } from "../on-disk.js";

const disk = onDisk();
const warned = warnings();
const nothing = () => undefined;

describe.each([
  ["open", LowDBTransaction],
  ["open", LowDBAutoSave],
  ["openStock", LowDBTransaction],
  ["openStock", LowDBAutoSave],
] as [string, any][])("%s with %p", (open, Wrap) => {
  test.each(["before", "after"])("a change through a reference taken %s the stage is saved", async (when) => {
    const db = await disk[open]({ posts: [], guild: { users: { ada: { n: 0 } } } });
    if (when === "after") Wrap(db);
    const { data } = db;
    const [{ posts }, { ada }] = [data, data.guild.users];
    const run = runner(db, Wrap(db));
    for (const change of [() => posts.push("a"), () => ada.n++, () => (data.x = 1), () => delete data.x]) {
      const before = disk.stored();
      expect(await run(() => void change())).toBe("success");
      expect(disk.stored()).toEqual(data);
      expect(disk.stored()).not.toEqual(before);
    }
  });

  test("a run that changes nothing still writes nothing", async () => {
    const db = await disk[open]({ posts: [] });
    const { posts } = db.data;
    const run = runner(db, Wrap(db));
    const first = disk.version();
    expect([await run(() => void posts.length), disk.version()]).toEqual(["success", first]);
    await run(() => void posts.push(1));
    const second = disk.version();
    expect([await run(nothing), disk.version()]).toEqual(["success", second]);
  });

  test("a reference is still good after the file was read again", async () => {
    const db = await disk[open]({ posts: [], users: { ada: { n: 0 } } });
    const { posts, users } = db.data;
    const { ada } = users;
    const run = runner(db, Wrap(db));
    await run(nothing);
    disk.edit({ users: { bo: {}, ada: { n: 5 } }, posts: ["edited"] });
    await db.read();
    expect(await run(() => void (posts.push("a"), ada.n++))).toBe("success");
    expect(JSON.stringify(disk.stored())).toBe('{"users":{"bo":{},"ada":{"n":6}},"posts":["edited","a"]}');
  });

  test.each([
    ["its value", (db) => (db.data.posts = db.data.posts.filter(Boolean))],
    ["all the data", (db) => (db.data = { posts: [1] })],
  ])("a change through a reference fails once a run has replaced %s", async (_, replace) => {
    const db = await disk[open]({ posts: [0, 1] });
    const { posts } = db.data;
    const run = runner(db, Wrap(db));
    expect(await run(() => db.update(() => replace(db)))).toBe("success");
    const ended = await run(() => void posts.push(2));
    expect(ended).toMatch('earlier value of "posts", which is not part of the data');
    posts.push("between runs");
    expect([await run(nothing), disk.stored()]).toEqual(["success", { posts: [1] }]);
  });
});

test("a change to defaults that the first read has replaced fails the run", async () => {
  disk.edit({ posts: ["old"] });
  const db = new Low<any>(new JSONFile(disk.file), { posts: [] });
  const { posts } = db.data;
  expect(await runner(db)(() => void posts.push("a"))).toMatch("not part of the data");
  expect(disk.stored()).toEqual({ posts: ["old"] });
});

test.each([LowDBTransaction, LowDBAutoSave])(
  "under %p, a direct change that cannot be written fails its run",
  async (Wrap: any) => {
    const db = await disk.open({ posts: [] });
    const { posts } = db.data;
    const run = runner(db, Wrap(db));
    disk.edit({ posts: ["edited"] });
    expect(await run(() => void posts.push("late"))).toMatch("another program has changed it");
  },
);

describe("a direct change that JSON cannot hold", () => {
  test("under LowDBTransaction is written with the others, and warned of once", async () => {
    const db = await disk.open({ n: 0, stats: { mean: 0, count: 0 } });
    const run = runner(db);
    Object.assign(db.data.stats, { count: 7, mean: NaN });
    const add = () => run((data) => void data.n++);
    expect([await run(nothing), await add(), await add()]).toEqual(Array(3).fill("success"));
    expect(disk.stored()).toEqual({ n: 2, stats: { mean: null, count: 7 } });
    expect(warned).toEqual([expect.stringMatching("data.stats.mean is NaN")]);
  });

  test.each([NaN, 1n, new Set([1])])("under LowDBAutoSave fails, and alone is undone: %p", async (value) => {
    const db = await disk.open({ coins: 5, count: 0 });
    const run = runner(db, LowDBAutoSave(db));
    expect(await run(() => void (db.data.count++, (db.data.coins = value)))).toMatch(/^data.coins is/);
    await db.update((data) => data.count++);
    expect([db.data, disk.stored()]).toEqual(Array(2).fill({ coins: 5, count: 2 }));
  });

  test("a Date under LowDBAutoSave becomes its text, and blocks nothing", async () => {
    const db = await disk.open({ n: 0 });
    const run = runner(db, LowDBAutoSave(db));
    expect(await run(() => void (db.data.seen = new Date(0)))).toBe("success");
    await db.update((data) => (data.n = data.seen.length));
    await db.write();
    expect([db.data, disk.stored()]).toEqual(Array(2).fill({ n: 24, seen: "1970-01-01T00:00:00.000Z" }));
  });
});

test("a draft that is pushed through a reference becomes ordinary data", async () => {
  const db = await disk.open({ posts: [], pending: [{ likes: 0 }] });
  const { posts } = db.data;
  const run = runner(db);
  await run((data) => void (data.pending[0].likes++, posts.push({ post: data.pending.shift() })));
  expect(await run((data) => void data.posts[0].post.likes++)).toBe("success");
  expect(await run(() => void posts[0].post.likes++)).toBe("success");
  expect([structuredClone(posts), disk.stored().posts]).toEqual(Array(2).fill([{ post: { likes: 3 } }]));
});

test("a change back to what was there before an early write() is saved", async () => {
  const db = await disk.open({ n: 0 });
  const { data } = db;
  data.n = 1;
  await db.write();
  data.n = 0;
  expect([await runner(db)(nothing), disk.stored()]).toEqual(["success", { n: 0 }]);
});

describe("a change to an object that was replaced", () => {
  const migrate = (data) =>
    void (data.posts = data.posts.map((post) => ({ ...post, version: (post.version ?? 0) + 1 })));

  test("fails its run, however deep the object was", async () => {
    const db = await disk.open({ a: { blog: { posts: [] } } });
    const { blog } = db.data.a;
    const { posts } = blog;
    const run = runner(db, LowDBAutoSave(db));
    expect(await run(() => void (blog.posts = []))).toBe("success");
    expect(await run(() => void posts.push(1))).toMatch('earlier value of "posts"');
  });

  test("fails its run if it was an element, even before the replacement is written", async () => {
    const db = await disk.open({ posts: [{ likes: 0 }] });
    const { posts } = db.data;
    const run = runner(db);
    const endings = await Promise.all([run(migrate), run(() => void posts[0].likes++)]);
    expect(endings).toEqual(["success", expect.stringMatching('earlier value of "posts"')]);
  });

  test("fails a run that held it across an await", async () => {
    const db = await disk.open({ posts: [{ likes: 0 }] });
    const run = runner(db, LowDBAutoSave(db));
    async function like() {
      const [post] = db.data.posts;
      await db.update(migrate);
      post.likes++;
    }
    for (let n = 0; n < 2; n++) expect(await run(like)).toMatch('earlier value of "posts"');
  });

  test("is warned of if the same run replaced it, unless the new one has the change", async () => {
    const db = await disk.open({ posts: [] });
    const run = runner(db, LowDBAutoSave(db));
    await run(() => void (db.data.posts.push(1), (db.data.posts = db.data.posts.slice(-9))));
    expect(warned).toEqual([]);
    const { posts } = db.data;
    await run(() => void ((db.data.posts = posts.slice(-9)), posts.push(2)));
    expect(warned).toEqual([expect.stringMatching('"posts" was both changed and replaced')]);
  });

  test.each([LowDBTransaction, LowDBAutoSave])("is none if a queue is drained (%p)", async (Wrap: any) => {
    const db = await disk.open({ outbox: [{}, {}] });
    const run = runner(db, Wrap(db));
    const batch = db.data.outbox;
    await db.update((data) => (data.outbox = []));
    expect([await run(() => void (batch.shift().sent = true)), warned]).toEqual(["success", []]);
  });

  test("is only warned of under LowDBTransaction if a timer may have made it", async () => {
    const db = await disk.open({ outbox: [] });
    const run = runner(db);
    const batch = db.data.outbox;
    await db.update((data) => (data.outbox = [1]));
    const slow = () => until(() => batch.length > 0);
    const waiting = run(slow);
    await sleep(5);
    batch.push("retry");
    expect([await waiting, warned]).toEqual(["success", [expect.stringMatching("code beside it")]]);
  });
});

test.each(["before", "after"])(
  "a run fails if a write that fails %s its end takes its direct change back",
  async (when) => {
    const { run, db, disk: fake } = transactions({ list: [] });
    await db.read();
    const { list } = db.data;
    const [pushed, failed] = [gate(), gate()];
    fake.before = (count) => count === 1 && pushed.opened.then(diskFull);
    const first = run((data) => void data.list.push("a"));
    const second = createPipeline()
      .wrap(LowDBTransaction(db))
      .pipe(async () => (list.push("b"), pushed.open(), when === "before" && (await failed.opened), "saved"))
      .execute();
    expect(ending(await first)).toBe("disk full");
    failed.open();
    expect([ending(await second), list, fake.data]).toEqual(["disk full", [], { list: [] }]);
  },
);

test("a stored object that a run puts in a second place stays an ordinary part of the data", async () => {
  const db = await disk.open({ posts: [{ n: 0 }] });
  const [post] = db.data.posts;
  const run = runner(db);
  const copy = (data) => void ((data.best = post), data.best.n);
  await run(copy);
  expect(await run((data) => void data.posts[0].n++)).toBe("success");
  await run(copy);
  post.n++;
  expect([await run(nothing), disk.stored()]).toEqual(["success", { posts: [{ n: 2 }], best: { n: 1 } }]);
});

describe("close()", () => {
  test("saves a direct change that no run has", async () => {
    const db = await disk.open({ posts: [] });
    LowDBTransaction(db);
    db.data.posts.push("from a timer");
    await db.close();
    expect(disk.stored()).toEqual({ posts: ["from a timer"] });
  });

  test("rejects if that fails, and frees the file", async () => {
    const db = await disk.open({ n: 0 });
    LowDBTransaction(db);
    db.data.n = 1;
    disk.edit({ n: 50 });
    await expect(db.close()).rejects.toThrow("another program has changed it");
    expect((await disk.open()).data).toEqual({ n: 50 });
  });

  test("writes nothing for a program that does its own writing", async () => {
    const db = await disk.open({ n: 0 });
    db.data.n = 1;
    await db.close();
    expect(disk.stored()).toEqual({ n: 0 });
  });
});

describe("with a transaction on each command that needs one", () => {
  test("other commands neither hold the queue nor wait in it, and their changes are saved", async () => {
    const db = await disk.open({ n: 0, log: [] });
    const { log } = db.data;
    const [network, slow] = [gate(), gate()];
    const use = createPipeline<any>().wrap(LowDBTransaction(db));
    let started = 0;
    const commands = createRegistry<any>();
    commands.add({ name: "fetch", run: () => (started++, network.opened) });
    commands.add({ name: "ping", run: () => log.push("ping") });
    commands.add({ name: "add", use, run: (ctx) => ++ctx.db.data.n });
    commands.add({ name: "hold", use, run: (ctx) => (started++, ctx.db.data.n++, slow.opened) });
    const bot = createPipeline<any>()
      .pipe(SplitString())
      .pipe(CommandResolver(commands))
      .wrap(LowDBAutoSave(db))
      .pipe(Executor());
    const send = async (input) => ending(await bot.execute({ input }));
    const waiting = ["fetch", "fetch", "fetch"].map(send);
    expect(await send("add")).toBe("success");
    waiting.push(send("hold"));
    await until(() => started === 4);
    expect([await send("ping"), disk.stored()]).toEqual(["success", { n: 1, log: ["ping"] }]);
    network.open();
    slow.open();
    expect(await Promise.all(waiting)).toEqual(Array(4).fill("success"));
    expect(disk.stored()).toEqual({ n: 2, log: ["ping"] });
  });

  test("a slow command is not blamed for what transactions move, change and replace meanwhile", async () => {
    const db = await disk.open({ round: { n: 0 } });
    expect(db.data.round.n).toBe(0);
    const [run, slow] = [runner(db), gate()];
    await run((data) => void ([data.last, data.round] = [data.round, { n: 0 }]));
    const waiting = runner(db, LowDBAutoSave(db))(() => slow.opened);
    await run((data) => void data.last.n++);
    await run((data) => void delete data.last);
    slow.open();
    expect(await waiting).toBe("success");
  });

  test("a command fails if a read from outside drops its change", async () => {
    const db = await disk.open({ n: 0 });
    const slow = gate();
    const waiting = runner(db, LowDBAutoSave(db))(() => (db.data.n++, slow.opened));
    await until(() => db.data.n === 1);
    disk.edit({ n: 50 });
    await db.read();
    slow.open();
    expect(await waiting).toMatch("dropped unsaved changes");
  });

  test("LowDBAutoSave inside a transaction leaves the saving to that", async () => {
    const db = await disk.open({ n: 0 });
    const refuse = async (_, next) => (await next(), cancel());
    const run = runner(db, LowDBTransaction(db), refuse, LowDBAutoSave(db));
    expect([await run((data) => void data.n++), disk.stored()]).toEqual(["stopped", { n: 0 }]);
  });
});

describe("db.read() in a run", () => {
  test.each([1, 2])("takes up an edit, and writes work again (depth %i)", async (depth) => {
    const db = await disk.open({ n: 0, list: [{ a: 1 }] });
    const run = runner(db, ...Array(depth).fill(LowDBTransaction(db)));
    disk.edit({ n: 500, list: [{ a: 2 }, { a: 3 }] });
    expect(await run((data) => void data.n++)).toMatch("call db.read()");
    const seen = [];
    const reload = async (data, ctx) => {
      seen.push(JSON.stringify(data));
      await ctx.db.read();
      seen.push(JSON.stringify(data));
      data.list[0].a += ++data.n;
    };
    expect(await run(reload)).toBe("success");
    expect(seen).toEqual(['{"n":0,"list":[{"a":1}]}', '{"n":500,"list":[{"a":2},{"a":3}]}']);
    expect(disk.stored()).toEqual({ n: 501, list: [{ a: 503 }, { a: 3 }] });
  });

  test("loses nothing of the runs before it that wait for their write", async () => {
    const db = await disk.open({ n: 0 });
    const run = runner(db);
    const add = (data) => void data.n++;
    const endings = await Promise.all([run(add), run(add), run(() => db.read()), run(add)]);
    expect([endings, disk.stored()]).toEqual([Array(4).fill("success"), { n: 3 }]);
  });

  test("keeps the run's earlier changes, and fails it if they clash with the edit", async () => {
    const db = await disk.open({ a: 0, b: 0 });
    const run = runner(db);
    disk.edit({ a: 0, b: 10 });
    expect(await run((data) => (data.a++, db.read()))).toBe("success");
    expect(disk.stored()).toEqual({ a: 1, b: 10 });
    disk.edit({ a: 20, b: 10 });
    expect(await run((data) => (data.a++, db.read()))).toMatch("data.a was changed from outside");
    expect([db.data, disk.stored()]).toEqual(Array(2).fill({ a: 20, b: 10 }));
  });

  test("keeps a timer's direct change, or says that it could not", async () => {
    const db = await disk.open({ n: 0 });
    const reload = () => runner(db)(() => db.read());
    db.data.n = 1;
    expect([await reload(), disk.stored()]).toEqual(["success", { n: 1 }]);
    db.data.n = 2;
    disk.edit({ n: 50 });
    expect([await reload(), db.data]).toEqual([expect.stringMatching("dropped unsaved changes"), { n: 50 }]);
    expect(await reload()).toBe("success");
  });

  test("fails the run if the file is damaged, and leaves the data", async () => {
    const db = await disk.open({ n: 1 });
    fs.writeFileSync(disk.file, "{");
    expect([await runner(db)(() => db.read()), db.data]).toEqual([
      expect.stringMatching("line 1, column 2"),
      { n: 1 },
    ]);
  });
});
