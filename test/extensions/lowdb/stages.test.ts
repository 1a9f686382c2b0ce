import { cancel, createPipeline, proceed } from "pipecmd";
import { LowDBExtension, LowDBSave, LowDBTransaction } from "pipecmd/lowdb";
import { diskFull, ending, fakeDisk, work } from "./fake-disk.js";

test("LowDBExtension provides the db, read once for all runs and stages", async () => {
  const { db, disk } = fakeDisk({ n: 7 });
  const seen = (stage) =>
    createPipeline<any>()
      .pipe(stage)
      .pipe((ctx: any) => [ctx.db === db, ctx.db.data.n]);
  const [one, two] = [seen(LowDBExtension(db)), seen(LowDBExtension(db))];
  expect(disk.reads).toBe(0);
  const results = await Promise.all([one.execute({}), one.execute({}), two.execute({})]);
  results.push(await two.execute({}));
  expect(results.map(({ data }) => data)).toEqual(Array(4).fill([true, 7]));
  expect([disk.reads, disk.writes]).toEqual([1, 0]);
});

test.each(["pipe", "wrap"])("a failed first read is an error, and is tried again (%s)", async (role) => {
  const { db, disk } = fakeDisk({});
  const stage = role === "pipe" ? LowDBExtension(db) : LowDBTransaction(db);
  const pipeline = createPipeline<any>()[role](stage).pipe(work).pipe(LowDBSave());
  const add = () => pipeline.execute({ work: (data) => void data.n++ });
  disk.text = "{";
  expect((await add()).type).toBe("error");
  expect(disk.text).toBe("{");
  disk.text = '{"n":1}';
  expect((await add()).type).toBe("success");
  expect(disk.data).toEqual({ n: 2 });
});

test("LowDBSave writes at its point of the chain, and a failure ends the run", async () => {
  const { db, disk } = fakeDisk({ n: 0 });
  const onDisk = [];
  const look = () => (onDisk.push(disk.data.n), proceed());
  const pipeline = createPipeline<any>()
    .pipe(LowDBExtension(db))
    .pipe(work)
    .pipe(look)
    .pipe(LowDBSave())
    .pipe(look);
  await pipeline.execute({ work: (data) => void data.n++ });
  expect(onDisk).toEqual([0, 1]);
  await pipeline.execute({ work: () => cancel() });
  expect(disk.writes).toBe(1);
  disk.before = diskFull;
  expect(await pipeline.execute({ work: proceed })).toMatchObject({
    type: "error",
    data: { stage: "LowDBSave", error: { message: "disk full" } },
  });
});

test("mistakes name their fix", async () => {
  const { db } = fakeDisk({});
  expect(() => LowDBExtension({} as any)).toThrow("LowDBExtension(): give it a Low");
  expect(() => LowDBTransaction(undefined)).toThrow("LowDBTransaction(): give it a Low");
  expect(() => LowDBTransaction(Promise.resolve(db) as any)).toThrow("await the database first");
  expect(() => LowDBTransaction(db, { maxQueue: 0 })).toThrow("maxQueue must be a whole number");
  expect(() => LowDBTransaction(db, { max: 1 } as any)).toThrow("is not known; use maxQueue");
  expect(() => (LowDBSave as any)(db)).toThrow("give it nothing");
  expect(ending(await createPipeline<any>().pipe(LowDBSave()).execute({}))).toMatch(
    "Add .pipe(LowDBExtension(db))",
  );
});
