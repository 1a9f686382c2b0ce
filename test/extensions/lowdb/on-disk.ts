import * as fs from "node:fs";
import { join } from "node:path";
import { jest } from "@jest/globals";
import { Low } from "lowdb";
import { JSONFile } from "lowdb/node";
import { createPipeline } from "pipecmd";
import { LowDBTransaction, openJsonDatabase } from "pipecmd/lowdb";
import { scratchFolder } from "../../support/process.js";
import { ending, work } from "./fake-disk.js";

/** Gives each test of the file a `db.json` of its own, and closes what it opened. */
export function onDisk() {
  const opened = [];
  let folder;
  const disk = {
    file: "",
    /** Changes with each write, which replaces the file. */
    version: () => `${fs.statSync(disk.file).ino} ${fs.statSync(disk.file).mtimeMs}`,
    stored: () => JSON.parse(fs.readFileSync(disk.file, "utf8")),
    edit: (data) => fs.writeFileSync(disk.file, JSON.stringify(data)),
    /** Opens the file, after putting `initial` in it if that is given. */
    async open(initial?) {
      if (initial) disk.edit(initial);
      const db = await openJsonDatabase<any>(disk.file, Array.isArray(initial) ? [] : {});
      opened.push(db);
      return db;
    },
    /** The same with lowdb's own adapter. */
    async openStock(initial) {
      disk.edit(initial);
      const db = new Low<any>(new JSONFile(disk.file), {});
      await db.read();
      return db;
    },
  };
  beforeEach(() => (disk.file = join((folder = scratchFolder("lowdb")), "db.json")));
  afterEach(async () => {
    for (const db of opened.splice(0)) await db.close();
    fs.rmSync(folder, { recursive: true });
  });
  return disk;
}

/** The messages of the process warnings in the current test. */
export function warnings(): string[] {
  const messages: string[] = [];
  let spy;
  beforeEach(() => {
    messages.length = 0;
    spy = jest.spyOn(process, "emitWarning").mockImplementation((text) => void messages.push(`${text}`));
  });
  afterEach(() => spy.mockRestore());
  return messages;
}

/** `run(fn)` calls `fn(data, ctx)` inside the wraps, and gives its `ending`. */
export function runner(db, ...wraps: any[]) {
  let pipeline: any = createPipeline();
  for (const wrap of wraps.length ? wraps : [LowDBTransaction(db)]) pipeline = pipeline.wrap(wrap);
  const stage = (ctx, run) => (ctx.db ? work(ctx, run) : work({ ...ctx, db: {} }, run));
  return async (fn, signal?) => ending(await pipeline.pipe(stage).execute({ work: fn }, { signal }));
}
