// Transactions beside code that is not in one: plain commands, start-up code and timers.
import { Low } from "lowdb";
import { cancel, createPipeline, proceed } from "pipecmd";
import { LowDBExtension, LowDBSave, LowDBTransaction } from "pipecmd/lowdb";
import { gate } from "../../../support/bot.js";
import { diskFull, ending, fakeDisk, transactions, until, work } from "../fake-disk.js";

describe("a direct change during a run", () => {
  const initial = { n: 0, list: [{ n: 0 }, { n: 1 }], users: { ada: { n: 0 } } };

  /** Saves `direct` from a plain command while the run that did `inRun` is still open. */
  async function race(inRun, direct) {
    const { run, db, disk } = transactions(initial);
    const plain = createPipeline<any>().pipe(LowDBExtension(db)).pipe(work).pipe(LowDBSave());
    const [started, slow] = [gate(), gate()];
    const running = run((data) => (inRun(data), started.open(), slow.opened));
    await started.opened;
    expect(ending(await plain.execute({ work: (data) => void direct(data, db) }))).toBe("success");
    const acknowledged = disk.data;
    slow.open();
    return { ended: ending(await running), acknowledged, db, disk };
  }

  test.each([
    ["data.list", (data) => data.list.push("a"), (data) => data.list.push("b")],
    ["data.n", (data) => data.n++, (data) => data.n++],
    ["data.list", (data) => (data.list = [...data.list, "a"]), (data) => data.list.push("b")],
    ["data.list", (data) => data.list[1].n++, (data) => data.list.shift()],
    ["data.users", (data) => (data.users = { ...data.users, a: 1 }), (data) => (data.users.b = 1)],
    ["data.users.bo", (data) => (data.users.bo ??= { n: 1 }), (data) => (data.users.bo = { n: 2 })],
    ["data.users.ada", (data) => data.users.ada.n++, (data) => (data.users.ada = { n: 5 })],
    ["data.users.ada.n", (data) => data.users.ada.n || delete data.users.ada, (data) => data.users.ada.n++],
    ["data was", (data) => data.n++, (data, db) => (db.data = { ...data, n: 7 })],
  ])("to %s, which the run used, fails the run and stays (%#)", async (place, inRun, direct) => {
    const { ended, acknowledged, db, disk } = await race(inRun, direct);
    expect(ended).toMatch(/changed from outside/);
    expect(ended.slice(0, place.length)).toBe(place);
    expect([db.data, disk.data]).toEqual([acknowledged, acknowledged]);
  });

  test("to other data is saved along with the run's", async () => {
    const { ended, disk } = await race(
      (data) => (data.users.ada.n++, data.list.shift()),
      (data) => (data.n++, (data.users.bo = 1), data.list[1].n++),
    );
    expect([ended, disk.data]).toEqual([
      "success",
      { n: 1, list: [{ n: 2 }], users: { ada: { n: 1 }, bo: 1 } },
    ]);
  });

  test("does not fail a run that only reads", async () => {
    expect((await race(JSON.stringify, (data) => data.n++)).ended).toBe("success");
  });

  test("is not acknowledged when a failed write takes it back", async () => {
    const { run, db, disk } = transactions({ list: [] });
    const held = gate();
    disk.before = (count) => count === 1 && held.opened.then(diskFull);
    const running = run((data) => void data.list.push("a"));
    await until(() => disk.writes === 1);
    db.data.list.push("b");
    const saving = db.write();
    held.open();
    await expect(saving).rejects.toThrow("disk full");
    expect([ending(await running), disk.data]).toEqual(["disk full", { list: [] }]);
  });
});

test("an object that a run has moved is still the one that plain code holds", async () => {
  const { run, db, disk } = transactions({ list: [{ n: 0 }, { n: 1 }, { n: 2 }] });
  await db.read();
  const held = db.data.list[2];
  await run((data) => void data.list.shift());
  await run((data) => void (data.list = data.list.filter(({ n }) => n > 1)));
  held.n = 5;
  await db.write();
  expect(disk.data).toEqual({ list: [{ n: 5 }] });
});

describe("the first read", () => {
  function own(saved, defaults) {
    const { db, disk } = fakeDisk(saved);
    return { disk, db: new Low<any>(db.adapter, defaults) };
  }
  const stages = {
    LowDBTransaction: (db) => createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work),
    LowDBExtension: (db) => createPipeline<any>().pipe(LowDBExtension(db)).pipe(work).pipe(LowDBSave()),
  };
  const add = { work: (data) => void data.n++ };

  test("write() before it does not put the defaults in place of what is saved", async () => {
    const { db, disk } = own({ n: 42 }, { n: 0 });
    const pipeline = stages.LowDBTransaction(db);
    await expect(db.write()).rejects.toThrow("await db.read()");
    expect([disk.writes, db.data]).toEqual([0, { n: 0 }]);
    await pipeline.execute(add);
    expect(disk.data).toEqual({ n: 43 });
  });

  test("write() before it makes a missing file, and saves a change to data that was read", async () => {
    const [missing, read] = [own(null, { n: 0 }), own({ n: 42 }, { n: 0 })];
    await read.db.read();
    for (const { db } of [missing, read]) {
      LowDBTransaction(db);
      db.data.n++;
      await db.write();
    }
    expect([missing.disk.data, read.disk.data]).toEqual([{ n: 1 }, { n: 43 }]);
  });

  describe.each(Object.entries(stages))("of %s", (_, build) => {
    test("keeps a key added at start-up, and the objects that start-up code holds", async () => {
      const { db, disk } = own({ n: 42, users: {} }, { n: 0 });
      await db.read();
      db.data.extra = [];
      const { users } = db.data;
      await build(db).execute({ work: (data) => void data.extra.push(1) });
      expect(disk.data).toEqual({ n: 42, users: {}, extra: [1] });
      expect(db.data.users).toBe(users);
    });

    test.each(["before", "after"])("keeps a later change, with db.read() %s the stage", async (when) => {
      const { db, disk } = own({ n: 42, old: 1 }, { n: 0 });
      if (when === "before") await db.read();
      const pipeline = build(db);
      if (when === "after") await db.read();
      db.data.n = 100;
      delete db.data.old;
      await pipeline.execute(add);
      expect(disk.data).toEqual({ n: 101 });
    });

    test("refuses to choose between what is saved and a change to the defaults", async () => {
      const { db, disk } = own([1], []);
      const pipeline = build(db);
      db.data.push(2);
      expect(ending(await pipeline.execute({ work: proceed }))).toMatch("await db.read()");
      expect([db.data, disk.data]).toEqual([[2], [1]]);
    });
  });
});

describe.each([
  ["was cancelled", () => cancel()],
  ["threw", diskFull],
  ["could not be written", (disk) => void (disk.before = (count) => count === 1 && diskFull())],
])("a timer started by a run that %s", (_, end: any) => {
  test.each([1, 2])("can update the data, and start runs (depth %i)", async (depth) => {
    const { db, disk, run } = transactions({ n: 0 });
    let pipeline: any = createPipeline();
    for (let level = 0; level < depth; level++) pipeline = pipeline.wrap(LowDBTransaction(db));
    const over = gate();
    let later;
    async function tick(ctx) {
      for (const each of [db, ctx.db]) {
        expect(() => each.data.n++).toThrow("rolled back");
        await each.update((data) => data.n++);
        await each.write();
        await each.read();
      }
      return run((data) => void data.n++);
    }
    function start(data, ctx) {
      data.n = 100;
      later = over.opened.then(() => tick(ctx));
      return end(disk);
    }
    expect((await pipeline.pipe(work).execute({ work: start })).type).not.toBe("success");
    over.open();
    expect([ending(await later), disk.data]).toEqual(["success", { n: 3 }]);
  });
});
