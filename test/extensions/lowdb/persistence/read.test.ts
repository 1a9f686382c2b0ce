// db.read() beside other changes, and the references that are held across it.
import { LowDBAutoSave, LowDBTransaction } from "pipecmd/lowdb";
import { gate } from "../../../support/bot.js";
import { fakeDisk } from "../fake-disk.js";
import { onDisk, runner } from "../on-disk.js";

const disk = onDisk();

describe.each([
  ["in a transaction", (db) => runner(db)(() => db.read())],
  ["under LowDBAutoSave", (db) => runner(db, LowDBAutoSave(db))(() => db.read())],
  ["outside a run", (db) => db.read()],
])("a slow read %s", (_, read) => {
  /** Edits the file, and then makes and writes `n++` while the read is under way. */
  async function race(edited) {
    const { db, disk: fake } = fakeDisk({ n: 0, m: 0 });
    LowDBTransaction(db);
    await db.read();
    const [started, slow] = [gate(), gate()];
    fake.text = JSON.stringify(edited);
    db.adapter.read = async () => (started.open(), await slow.opened, edited);
    const reading = read(db);
    await started.opened;
    db.data.n++;
    const writing = db.write().catch((error) => error.message);
    slow.open();
    await reading;
    return [await writing, db.data, fake.data];
  }

  test.each([0, 5])("keeps a change that is written meanwhile (m: %i)", async (m) => {
    expect(await race({ n: 0, m })).toEqual([undefined, { n: 1, m }, { n: 1, m }]);
  });

  test("fails that write if the file has changed in the same place", async () => {
    const edited = { n: 9, m: 0 };
    expect(await race(edited)).toEqual([expect.stringMatching("dropped unsaved"), edited, edited]);
  });
});

test.each([0, 1, 2, 3, 5, 8])("no write is lost to reads that start %i ticks before it", async (ticks) => {
  const { db, disk: fake } = fakeDisk({ n: 0 });
  LowDBTransaction(db);
  await db.read();
  // As lowdb's own adapters do, it takes the data when it is called.
  const { write } = db.adapter;
  db.adapter.write = (data) => write({ ...data });
  const calls = [];
  for (let n = 0; n < 20; n++) {
    calls.push(db.read());
    for (let tick = 0; tick < ticks; tick++) await (n % 3 ? undefined : new Promise(setImmediate));
    db.data.n++;
    calls.push(db.write());
  }
  await Promise.all(calls);
  expect(fake.data).toEqual({ n: 20 });
});

test("outside a run, a read discards what nobody has asked to save", async () => {
  const db = await disk.open({ n: 0 });
  LowDBTransaction(db);
  db.data.n = 1;
  await db.read();
  expect(db.data).toEqual({ n: 0 });
});

describe("an element that is held across a read", () => {
  test.each([
    ["is edited", [{ id: 1, n: 100 }], [{ id: 1, n: 106 }]],
    ["moves", [{}, { id: 1, n: 0 }], [{}, { id: 1, n: 6 }]],
    ["is edited and moves", [{ id: 2 }, { id: 1, n: 9 }], [{ id: 2 }, { id: 1, n: 15 }]],
  ])("stays good, as its draft does, if it %s", async (_, users, expected) => {
    const db = await disk.open({ users: [{ id: 1, n: 0 }] });
    const [held] = db.data.users;
    const run = runner(db);
    disk.edit({ users });
    async function earn(data) {
      const [me] = data.users;
      await db.read();
      me.n += 5;
    }
    expect([await run(earn), await run(() => void held.n++)]).toEqual(["success", "success"]);
    expect(disk.stored().users).toEqual(expected);
  });

  test.each([1, 2])("fails a run that changes it if it cannot be recognised (depth %i)", async (depth) => {
    const db = await disk.open({ users: [{ n: 0 }] });
    const [held] = db.data.users;
    const run = runner(db, ...Array(depth).fill(LowDBTransaction(db)));
    disk.edit({ users: [{ n: 100 }] });
    async function earn(data) {
      const [me] = data.users;
      await db.read();
      me.n += 5;
    }
    expect(await run(earn)).toMatch("data.users[0] as it was before db.read()");
    expect(await run(() => void held.n++)).toMatch("not part of the data");
    expect(disk.stored()).toEqual({ users: [{ n: 100 }] });
  });
});
