import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Low } from "lowdb";
import { JSONFile } from "lowdb/node";
import { createPipeline } from "pipecmd";
import { LowDBExtension, LowDBTransaction, openJsonDatabase } from "pipecmd/lowdb";
import { scratchFolder } from "../../../support/process.js";

let folder, file;
beforeEach(() => (file = join((folder = scratchFolder("read-merge")), "db.json")));
afterEach(() => rmSync(folder, { recursive: true }));
const onDisk = () => JSON.parse(readFileSync(file, "utf8"));
const edit = (data) => writeFileSync(file, JSON.stringify(data));
const runner = (db) => {
  const chain = createPipeline<any>()
    .wrap(LowDBTransaction(db))
    .pipe(({ db, work }) => work(db));
  return (work) => chain.execute({ work });
};

test("an edit to one of two places that hold the same object leaves the other alone", async () => {
  const db = await openJsonDatabase<any>(file, { users: { ada: { coins: 100, tags: ["a"] } } });
  runner(db);
  db.data.winner = db.data.users.ada;
  await db.write();
  const edited = { users: { ada: { coins: 100, tags: ["a"] } }, winner: { coins: 5, tags: ["b"] } };
  edit(edited);
  await db.read();
  await db.write();
  await db.close();
  expect(onDisk()).toEqual(edited);
});

test.each([
  ["whose id has changed", { it: { id: 1, n: 0 } }, { it: { id: 2, n: 0 } }, (data) => data.it],
  [
    "whose id is not its alone",
    {
      all: [
        { id: 1, g: "A", n: 0 },
        { id: 1, g: "B", n: 0 },
      ],
    },
    { all: [{ id: 1, g: "B", n: 7 }] },
    (data) => data.all[0],
  ],
])("a change to a held object %s is not saved on another one", async (_, first, edited, pick) => {
  edit(first);
  const db = await openJsonDatabase<any>(file, {});
  const result = await runner(db)(async (view) => {
    const held = pick(view.data);
    edit(edited);
    await view.read();
    return ++held.n;
  });
  await db.close();
  expect([result.type, onDisk()]).toEqual(["error", edited]);
});

test("the first run's read takes up an edit that was made after a write at start-up", async () => {
  const db = new Low<any>(new JSONFile(file), { n: 1 });
  LowDBExtension(db);
  await db.read();
  await db.write();
  const run = runner(db);
  edit({ n: 2 });
  const { data } = await run(async (view) => (await view.read(), view.data.n));
  expect([data, onDisk()]).toEqual([2, { n: 2 }]);
});
