import { getEventListeners } from "node:events";
import { setImmediate as tick } from "node:timers/promises";
import { cancel, CommandError, createPipeline, proceed, provide, Replier, Retry, Timeout } from "pipecmd";
import { LowDBExtension, LowDBSave, LowDBTransaction } from "pipecmd/lowdb";
import { gate, settle } from "../../../support/bot.js";
import { diskFull, ending, fakeDisk, transactions, until, work } from "../fake-disk.js";

const add = (data) => void data.n++;
const endings = async (runs) => (await Promise.all(runs)).map(ending);

describe("outcomes", () => {
  test("1,000 simultaneous transfers keep the total, through refusals, errors and failed writes", async () => {
    const { run, db, disk } = transactions({ coins: Array(10).fill(100) });
    const expected = Array(10).fill(100);
    disk.before = (count) => count % 3 === 0 && diskFull();
    const transfer = async (_, index) => {
      const [from, to, amount] = [index % 10, (index * 7 + 3) % 10, 1 + (index % 37)];
      const result = await run(async ({ coins }) => {
        const left = coins[from] - amount;
        await tick();
        coins[from] = left;
        if (left < 0) return cancel("poor");
        if (index % 11 === 0) throw new Error("bug");
        await tick();
        coins[to] += amount;
      });
      if (result.type === "success")
        [expected[from], expected[to]] = [expected[from] - amount, expected[to] + amount];
      return result;
    };
    const seen = new Set(await endings(Array.from({ length: 1000 }, transfer)));
    expect([...seen]).toEqual(expect.arrayContaining(["success", "bug"]));
    expect(disk.data.coins.reduce((sum, each) => sum + each)).toBe(1000);
    expect(disk.data.coins).toEqual(expected);
    expect(db.data.coins).toEqual(expected);
  });

  test("under Replier, the success reply waits for the disk, and a failed write gets the apology", async () => {
    const { db, disk } = fakeDisk({ n: 0 });
    const log = [];
    const bot = createPipeline<any>()
      .wrap(Replier({ onError: (error) => log.push(error.message) }))
      .wrap(LowDBTransaction(db))
      .pipe((ctx) => provide({ output: `n is ${++ctx.db.data.n}` }));
    const reply = (text) => log.push([text, disk.data.n, db.data.n]);
    await bot.execute({ reply });
    disk.before = diskFull;
    await bot.execute({ reply });
    expect(log).toEqual([["n is 1", 1, 1], "disk full", ["Sorry, something went wrong.", 1, 1]]);
  });

  test.each([
    ["only reads", (data) => void JSON.stringify(data)],
    ["sets the same value", (data) => void (data.n = 0)],
    ["changes and changes back", (data) => void (data.n++, data.n--, data.list.push(3), data.list.pop())],
    ["puts an equal copy", (data) => void (data.list = data.list.filter(Boolean))],
    ["deletes what is not there", (data) => void (delete data.x, (data.y = undefined))],
    ["cancels", (data) => (data.n++, cancel())],
  ])("a run that %s writes nothing", async (_, fn) => {
    const { run, db, disk } = transactions({ n: 0, list: [{ a: 1 }] });
    expect((await run(fn)).type).not.toBe("error");
    expect([disk.writes, db.data]).toEqual([0, { n: 0, list: [{ a: 1 }] }]);
  });

  test.each([1, 2])("inside Retry, only the attempt that succeeds is saved (depth %i)", async (depth) => {
    const { db, disk } = fakeDisk({ coins: 100 });
    const attempt = createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work);
    const start: any = depth === 1 ? createPipeline() : createPipeline().wrap(LowDBTransaction(db));
    let tries = 0;
    const pay = (data) => ((data.coins -= 10), ++tries < 3 ? diskFull() : proceed());
    expect(ending(await start.pipe(Retry(attempt)).execute({ work: pay }))).toBe("success");
    expect([tries, disk.data]).toEqual([3, { coins: 90 }]);
  });

  test("the whole data can be replaced, but not with nothing", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    await run((data, ctx) => void (ctx.db.data = { old: data }));
    expect(ending(await run((_, ctx) => void (ctx.db.data = null)))).toMatch("db.data cannot be null");
    expect([db.data, disk.data]).toEqual([{ old: { n: 0 } }, { old: { n: 0 } }]);
  });
});

describe("shared writes", () => {
  test("waiting runs share a write", async () => {
    const { run, disk } = transactions({ n: 0 });
    expect(await endings(Array.from({ length: 500 }, () => run(add)))).toEqual(Array(500).fill("success"));
    expect([disk.writes, disk.data.n]).toEqual([1, 500]);
  });

  test("a slow run neither delays the write of an earlier one nor gets into it", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    const slow = gate();
    const runs = [run(add), run((data) => ((data.n += 10), slow.opened))];
    expect(ending(await runs[0])).toBe("success");
    expect([disk.data.n, db.data.n]).toEqual([1, 1]);
    slow.open();
    await runs[1];
    expect(disk.data.n).toBe(11);
  });

  test("a run that ends during a write stays out of it", async () => {
    const { run, disk } = transactions({ n: 0 });
    const slow = gate();
    disk.before = (count) => (count === 1 ? (slow.open(), settle()) : diskFull());
    const runs = [run(add), run((data) => ((data.n += 10), slow.opened))];
    expect(await endings(runs)).toEqual(["success", "disk full"]);
    expect(disk.data.n).toBe(1);
  });

  test("a failed write fails every run that made or saw its changes, and no other", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    const [slow, held] = [gate(), gate()];
    disk.before = (count) => count === 1 && held.opened.then(diskFull);
    const blind = createPipeline<any>().wrap(LowDBTransaction(db));
    const runs = [
      run((data) => void data.n),
      run(add),
      run((data) => void data.n),
      run((data) => (data.n ? cancel("taken") : proceed())),
      run(() => Promise.reject(new CommandError("It is taken."))),
      run(() => Promise.reject(new Error("bug"))),
      blind.execute({}),
      run((data) => ((data.n += 10), slow.opened)),
      run((data) => void (data.n += 100)),
    ];
    await until(() => disk.writes === 1);
    held.open();
    await runs[1];
    slow.open();
    const lost = "disk full";
    expect(await endings(runs)).toEqual([
      "success",
      lost,
      lost,
      lost,
      lost,
      "bug",
      "success",
      lost,
      "success",
    ]);
    expect([db.data, disk.data]).toEqual([{ n: 100 }, { n: 100 }]);
  });
});

describe("the queue", () => {
  test("is bounded, and two wraps of one db share it", async () => {
    const { run, db, disk } = transactions({ n: 0 }, { maxQueue: 2 });
    const other = createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work);
    const slowAdd = async (data) => void (data.n = (await tick(data.n)) + 1);
    const runs = [run(slowAdd), other.execute({ work: slowAdd }), run(slowAdd), run(slowAdd)];
    expect(await endings(runs)).toEqual(["success", "success", "success", "queueFull"]);
    expect([disk.reads, disk.data.n]).toEqual([1, 3]);
  });

  test("aborted waiters leave at once and free their places, with one listener on their signal", async () => {
    const { run, disk } = transactions({ n: 0 }, { maxQueue: 20 });
    const [slow, controller] = [gate(), new AbortController()];
    const first = run(() => slow.opened);
    const waiters = Array.from({ length: 20 }, () => run(add, controller.signal));
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    controller.abort();
    expect(await endings(waiters)).toEqual(Array(20).fill("aborted"));
    const last = run(add);
    slow.open();
    expect(await endings([first, last])).toEqual(["success", "success"]);
    expect(disk.data.n).toBe(1);
  });
});

describe("abandoned runs", () => {
  test.each(["outside", "inside"])(
    "with Timeout %s, a late change reaches neither a run nor the disk",
    async (side) => {
      const { run, db, disk } = transactions({ user: { n: 0 }, list: [] });
      const wraps: any[] = [Timeout(20), LowDBTransaction(db)];
      if (side === "inside") wraps.reverse();
      const timed = createPipeline<any>().wrap(wraps[0]).wrap(wraps[1]).pipe(work);
      const [wake, done] = [gate(), gate()];
      await run(proceed);
      const stuck = async ({ user, list }, ctx) => {
        const fresh = { n: 0 };
        user.n = 1;
        list.push(fresh);
        await wake.opened;
        fresh.n = 2;
        const attempts = [
          () => user.n++,
          () => list.push(1),
          () => delete ctx.db.data.user,
          () => (ctx.db.data = {}),
          () => db.data.user.n++,
          () => ctx.db.write(),
          () => db.write(),
          () => db.update((data) => data.user.n++),
          () =>
            timed.execute({ ...ctx, work: add }).then((result) => Promise.reject(new Error(ending(result)))),
        ];
        done.open(await Promise.all(attempts.map((attempt) => (async () => attempt())().catch(String))));
      };
      expect(ending(await timed.execute({ work: stuck }))).toBe("timeout");
      const next = await run(async (data) => {
        data.user.n += 10;
        wake.open();
        await done.opened;
      });
      expect(await done.opened).toEqual(Array(9).fill(expect.stringContaining("was rolled back")));
      expect(ending(next)).toBe("success");
      expect([disk.writes, disk.data, db.data]).toEqual([1, ...Array(2).fill({ user: { n: 10 }, list: [] })]);
    },
  );

  test.each([
    ["ends well", () => undefined],
    ["goes on changing", add],
  ])("a command that %s after an abort is cancelled", async (_, later) => {
    const { run, db, disk } = transactions({ n: 0 });
    const controller = new AbortController();
    const result = await run((data) => (data.n++, controller.abort(), later(data)), controller.signal);
    expect([ending(result), db.data.n, disk.writes]).toEqual(["aborted", 0, 0]);
  });

  test("an abort that comes during the write does not take the change back", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    const controller = new AbortController();
    disk.before = () => controller.abort();
    expect([ending(await run(add, controller.signal)), db.data.n, disk.data.n]).toEqual(["success", 1, 1]);
  });

  test("what a successful run kept hold of cannot change the data, but update() can", async () => {
    const { run, db, disk } = transactions({ user: { n: 0 } });
    const fresh = { n: 1 };
    let user;
    const { data: ctx }: any = await run((data) => void ((user = data.user), (data.fresh = fresh)));
    fresh.n++;
    expect(() => user.n++).toThrow("has ended");
    expect(() => ctx.db.data.user.n++).toThrow("has ended");
    await ctx.db.update((data) => (data.user.n = 5));
    expect([db.data, disk.data, ctx.db.data]).toEqual(Array(3).fill({ user: { n: 5 }, fresh: { n: 1 } }));
  });
});

describe("other ways to the data", () => {
  test("inside a run, the imported db is part of the transaction", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    await run(async (data) => (await tick(), db.data.n++, void (data.n *= 10)));
    await run(() => (db.data.n++, cancel()));
    expect([db.data.n, disk.data.n]).toEqual([10, 10]);
  });

  test("LowDBSave, write() and update() inside a transaction wait for its end, and read() undoes none", async () => {
    const { db, disk } = fakeDisk({ n: 0 });
    const pipeline = createPipeline<any>()
      .wrap(LowDBTransaction(db))
      .pipe(LowDBExtension(db))
      .pipe(work)
      .pipe(LowDBSave())
      .pipe((ctx) => ctx.outcome);
    async function busy(data, ctx) {
      for (const each of [db, ctx.db]) await Promise.all([each.update(add), each.write(), each.read()]);
    }
    await pipeline.execute({ work: busy, outcome: cancel() });
    expect([disk.writes, db.data.n]).toEqual([0, 0]);
    await pipeline.execute({ work: busy, outcome: proceed() });
    expect([disk.reads, disk.writes, disk.data.n]).toEqual([5, 1, 2]);
  });

  test("outside, write() leaves an unfinished run out, and update() and read() wait their turn", async () => {
    const { run, db, disk } = transactions({ n: 0 });
    const [started, slow] = [gate(), gate()];
    const running = run((data) => ((data.n = 5), started.open(), slow.opened));
    await started.opened;
    const later = [db.update((data) => (data.n *= 2)), db.read()];
    db.data.note = "outside";
    await db.write();
    expect(disk.data).toEqual({ n: 0, note: "outside" });
    slow.open();
    await Promise.all([running, ...later]);
    expect([db.data, disk.data]).toEqual(Array(2).fill({ n: 10, note: "outside" }));
  });

  test("a failed update() outside a run is taken back", async () => {
    const { db, disk } = transactions({ n: 0 });
    disk.before = diskFull;
    await expect(db.update(add)).rejects.toThrow("disk full");
    expect(db.data.n).toBe(0);
  });
});

describe("nesting", () => {
  test("an inner transaction is undone alone, and saved only with the outer one", async () => {
    const { db, disk } = fakeDisk({ log: [] });
    const log = (text, outcome?) => (ctx) => (ctx.db.data.log.push({ text }), outcome ?? proceed());
    const inner = (...stages) =>
      stages.reduce((chain, stage) => chain.pipe(stage), createPipeline().wrap(LowDBTransaction(db)));
    const pipeline = inner(log("before"), inner(log("kept")), inner(log("undone"), diskFull))
      .recover(proceed)
      .pipe(log("after"))
      .pipe((ctx) => ctx.outcome);
    await pipeline.execute({ outcome: cancel() });
    expect([disk.writes, db.data]).toEqual([0, { log: [] }]);
    expect(ending(await pipeline.execute({ outcome: proceed() }))).toBe("success");
    expect([disk.writes, disk.data.log.map(({ text }) => text)]).toEqual([1, ["before", "kept", "after"]]);
  });

  test("a reference of the outer transaction follows an object that the inner one moves", async () => {
    const { run, pipeline, disk } = transactions({ list: [{ n: 0 }, { n: 1 }] });
    await run(async (data, { db }) => {
      const held = data.list[1];
      await pipeline.execute({ db, work: ({ list }) => void list.shift() });
      held.n = 5;
      data.same = held === data.list[0];
    });
    expect(disk.data).toEqual({ list: [{ n: 5 }], same: true });
  });

  test("what an inner transaction hands out can be changed until the outer one ends", async () => {
    const { run, pipeline, disk } = transactions({ old: { n: 0 } });
    let held;
    await run(async (_, { db }) => {
      const hand = (data) => void (held = [data.old, (data.own = { n: 0 }), ((data.read = {}), data.read)]);
      await pipeline.execute({ db, work: hand });
      for (const each of held) each.n = 5;
    });
    expect(disk.data).toEqual({ old: { n: 5 }, own: { n: 5 }, read: { n: 5 } });
    expect(() => held[0].n++).toThrow("has ended");
    expect(() => held[2].n++).toThrow("has ended");
  });

  test("an inner transaction's changes to a new object of the outer one are undone with it", async () => {
    const { run, pipeline, disk } = transactions({});
    await run(async (data, { db }) => {
      data.a = { n: 0 };
      const spoil = (inner) => (inner.a.n++, (inner.b = data.a), inner.b.n++, cancel());
      await pipeline.execute({ db, work: spoil });
    });
    expect(disk.data).toEqual({ a: { n: 0 } });
  });

  test("an inner transaction does not overwrite what the outer one changed meanwhile", async () => {
    const { run, pipeline, disk } = transactions({ list: [] });
    let result;
    await run(async ({ list }, { db }) => {
      result = await pipeline.execute({ db, work: (inner) => void (inner.list.push(1), list.push(2)) });
    });
    expect([ending(result), disk.data]).toEqual([
      expect.stringMatching("changed from outside"),
      { list: [2] },
    ]);
  });

  test("runs that a command starts with its db join it, one at a time", async () => {
    const { run, pipeline, disk } = transactions({ n: 0 });
    const slowAdd = async (data) => void (data.n = (await tick(data.n)) + 1);
    await run(async (data, { db }) => {
      await Promise.all([1, 2, 3].map(() => pipeline.execute({ db, work: slowAdd })));
      data.n *= 10;
    });
    expect([disk.writes, disk.data.n]).toEqual([1, 30]);
  });

  test("one started without the db is refused instead of hanging, until the first has ended", async () => {
    const { run, disk } = transactions({ n: 0 });
    const ended = gate();
    let during, after;
    await run(async () => {
      after = ended.opened.then(() => run(add));
      during = await run(add);
    });
    ended.open();
    expect(await endings([during, after])).toEqual([expect.stringContaining("Pass ctx.db on"), "success"]);
    expect(disk.data.n).toBe(1);
  });

  test("transactions on two databases do not disturb each other", async () => {
    const [a, b] = [transactions({ n: 0 }), transactions({ n: 0 })];
    await a.run(async () => (await b.run((data) => void (data.n = ++a.db.data.n + 1)), cancel()));
    expect([a.db.data.n, a.disk.writes, b.disk.data.n]).toEqual([0, 0, 2]);
  });
});
