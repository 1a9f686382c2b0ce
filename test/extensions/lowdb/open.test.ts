import * as fs from "node:fs";
import promises from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { jest } from "@jest/globals";
import fc from "fast-check";
import { Low } from "lowdb";
import { JSONFile } from "lowdb/node";
import { createPipeline } from "pipecmd";
import { LowDBExtension, LowDBTransaction, openJsonDatabase } from "pipecmd/lowdb";
import { parseJson } from "../../../src/extensions/lowdb/json/parse.js";
import { root, scratchFolder } from "../../support/process.js";
import { ending, work } from "./fake-disk.js";

let folder, file;
const opened = [];
beforeEach(() => (file = join((folder = scratchFolder("lowdb")), "db.json")));
afterEach(async () => {
  jest.restoreAllMocks();
  for (const db of opened.splice(0)) await db.close();
  fs.rmSync(folder, { recursive: true });
});

async function open(defaults: any = { n: 0 }, path = file) {
  const db = await openJsonDatabase<any>(path, defaults);
  opened.push(db);
  return db;
}
const stored = (path = file) => JSON.parse(fs.readFileSync(path, "utf8"));
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("reading", () => {
  test.each([undefined, "", " \r\n", "\ufeff", utf16("\ufeff")])(
    "%j gives a copy of the defaults",
    async (content) => {
      if (content !== undefined) fs.writeFileSync(file, content);
      const defaults = { list: [] };
      const db = await open(defaults);
      await db.update((data) => data.list.push(1));
      expect([db instanceof Low, stored(), defaults]).toEqual([true, { list: [1] }, { list: [] }]);
    },
  );

  test("new top-level defaults are added to old data, and nothing of it is replaced", async () => {
    fs.writeFileSync(file, '{"a":null,"b":{"x":1},"old":0}');
    const db = await open({ a: 1, b: { y: 2 }, constructor: [] });
    expect(JSON.stringify(db.data)).toBe('{"a":null,"b":{"x":1},"old":0,"constructor":[]}');
  });

  // Named .txt so that no formatter changes its bytes.
  const sample = fs.readFileSync(join(root, "test/extensions/lowdb/samples/0.1.0.json.txt"), "utf8");
  test.each([
    ["as it was written", sample],
    ["with a BOM and CRLF", `\ufeff${sample.replaceAll("\n", "\r\n")}`],
    ["in UTF-16 LE", utf16(`\ufeff${sample}`)],
    ["in UTF-16 BE", utf16(`\ufeff${sample}`).swap16()],
    ["in UTF-16 with no BOM", utf16(sample)],
  ])("the file of release 0.1.0 opens %s, and is written back the same", async (_, content) => {
    fs.writeFileSync(file, content);
    const db = await open({});
    expect(Object.entries(db.data.accounts)).toEqual([
      ["912345678901234567", { coins: Number.MAX_SAFE_INTEGER, lastDaily: 1767225600000 }],
      ["__proto__", { coins: -0.5 }],
      ["zoë 🦊", { coins: 1e21 }],
    ]);
    expect(db.data.notes).toEqual([{ text: 'a "quote", a \\ and\r\na half \ud83e', done: false, due: null }]);
    await db.write();
    expect(fs.readFileSync(file, "utf8")).toBe(sample);
  });

  test.each([
    ['{\n  "a": 1,\n}', "line 3, column 1: expected a key in double quotes, but found }"],
    ['{\r\n  "a": [1, 2', "line 2, column 13: expected a comma or ], but the file ends"],
    ['{"a": tru}', "line 1, column 7: expected a value, but found t"],
    ['{"a": 1}}', "line 1, column 9: expected the end of the file, but found }"],
    ['{"a": 1}\0\0', "line 1, column 9: expected the end of the file, but found U+0000"],
    ['{"a": "x\n}', "line 1, column 9: expected the closing quote, but found U+000A"],
    ['{"a": "C:\\x"}', "line 1, column 10: this is no escape; write a backslash as \\\\"],
    ['{"a": 1,\n"\\u0061": 2}', 'line 2, column 1: the key "\\u0061" is there twice; remove one'],
    ['{"id": 912345678901234567}', "line 1, column 8: 912345678901234567 is too large to be kept exactly"],
    ['{"n": -1e999}', "line 1, column 7: -1e999 is too large to be kept exactly"],
    ["[".repeat(501), "line 1, column 501: the data is over 500 levels deep"],
    ["null", "line 1, column 1: the data is null, but the defaults are an object"],
    ["[1]", "line 1, column 1: the data is an array, but the defaults are an object"],
    [Buffer.from('{\n"a": "caf\xe9"}', "latin1"), "line 2 is not valid UTF-8"],
    [Buffer.alloc(64), "it is UTF-32 or not text at all"],
  ])("damaged file %# is named with the place, and left alone and unlocked", async (content, message) => {
    fs.writeFileSync(file, content);
    await expect(open()).rejects.toThrow(`Cannot read ${file}: ${message}`);
    expect(fs.readFileSync(file).equals(Buffer.from(content))).toBe(true);
    expect(fs.readdirSync(folder)).toEqual(["db.json"]);
  });

  test("whatever JSON.stringify writes is read back, and what JSON.parse refuses has a place", () => {
    const value = fc.oneof(fc.jsonValue(), fc.double({ noNaN: true, min: 2 ** 52, max: 1e23 }));
    const junk = fc.constantFrom("", ...'{}[]",:\\-+.0eu \n\t');
    const property = fc.property(value, fc.nat(), fc.nat(1), junk, (data, where, cut, mark) => {
      const text = JSON.stringify(data, null, 1);
      expect(JSON.stringify(parseJson(text), null, 1)).toBe(text);
      const at = where % text.length;
      const damaged = text.slice(0, at) + mark + text.slice(at + cut);
      const [ours, theirs] = [parseJson, JSON.parse].map((parse) => {
        try {
          return void parse(damaged);
        } catch (error) {
          return error.message;
        }
      });
      if (theirs) expect(ours).toMatch(/^line \d+, column \d+: /);
      else if (ours) expect(ours).toMatch(/twice|too large/);
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
  });

  test("a stage does not read an open database again", async () => {
    const db = await open();
    db.data.n = 1;
    await createPipeline().pipe(LowDBExtension(db)).execute();
    expect(db.data.n).toBe(1);
  });

  test("mistakes name their fix", async () => {
    await expect(open({}, "")).rejects.toThrow("give it a path");
    await expect(open(null)).rejects.toThrow("the defaults must be a plain object or an array");
    await expect(open({ seen: new Set() })).rejects.toThrow("defaults.seen is an instance of Set");
    await expect(open({}, folder)).rejects.toThrow(`Cannot open ${folder}: it is a folder.`);
  });
});

describe("writing", () => {
  test("stock lowdb reads the file and writes one that opens, also under NODE_ENV=test", async () => {
    expect(process.env.NODE_ENV).toBe("test");
    const path = join(folder, "new", "folder", "db.json");
    const db = await open([], pathToFileURL(path));
    await db.update((data) => data.push("ours"));
    await db.close();
    const stock = new Low<any>(new JSONFile(path), null);
    await stock.read();
    await stock.update((data) => data.push("theirs"));
    expect((await open([], path)).data).toEqual(["ours", "theirs"]);
  });

  test("the mode and the owner are kept", async () => {
    fs.writeFileSync(file, "{}");
    const db = await open();
    fs.chmodSync(file, 0o660);
    if (process.getuid() === 0) fs.chownSync(file, 1234, 5678);
    const { mode, uid, gid } = fs.statSync(file);
    await db.write();
    expect([fs.statSync(file), stored()]).toMatchObject([{ mode, uid, gid }, { n: 0 }]);
  });

  test.each([true, false])(
    "a chain of links stays, and shares the lock (target there: %s)",
    async (exists) => {
      const target = join(folder, "volume", "real.json");
      fs.mkdirSync(join(folder, "volume"));
      if (exists) fs.writeFileSync(target, "{}");
      fs.symlinkSync("real.json", join(folder, "volume", "middle.json"));
      fs.symlinkSync("volume/middle.json", file);
      await (await open()).write();
      expect([fs.readlinkSync(file), stored(target)]).toEqual(["volume/middle.json", { n: 0 }]);
      await expect(open({}, target)).rejects.toMatchObject({ code: "ELOCKED" });
    },
  );

  test("a link into a missing folder is an error, not an empty database", async () => {
    fs.symlinkSync("unmounted/db.json", file);
    await expect(open()).rejects.toThrow(/Cannot open .*db\.json: ENOENT.*unmounted/);
  });

  test("a leftover temporary file is removed, not read", async () => {
    fs.writeFileSync(join(folder, ".db.json.writing"), '{"n":9');
    const db = await open();
    await db.write();
    await db.close();
    expect([fs.readdirSync(folder), stored()]).toEqual([["db.json"], { n: 0 }]);
  });

  async function onSync(callback) {
    const handle = await promises.open(folder);
    const prototype = Object.getPrototypeOf(handle);
    const { sync } = prototype;
    await handle.close();
    jest.spyOn(prototype, "sync").mockImplementation(async function (this: any) {
      callback(fs.fstatSync(this.fd).isFile() ? "file" : "folder");
      return sync.call(this);
    });
  }

  test("the new file is synced before it takes the old one's place, and the folder after", async () => {
    const db = await open();
    await db.write();
    const log = [];
    await onSync((kind) => log.push([kind, stored().n]));
    await Promise.all([1, 2, 3].map(() => db.update((data) => data.n++)));
    expect(log).toEqual([
      ["file", 0],
      ["folder", 3],
    ]);
  });

  test.each(["file", "folder"])(
    "when syncing the %s fails, the old data stays everywhere",
    async (failing) => {
      const db = await open();
      const pipeline = createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work);
      const add = async () => ending(await pipeline.execute({ work: (data) => void data.n++ }));
      await add();
      await onSync((kind) => {
        if (kind === failing) throw Object.assign(new Error("I/O error"), { code: "EIO" });
      });
      expect([await add(), db.data, stored()]).toEqual([
        `Cannot write ${file}: I/O error.`,
        { n: 1 },
        { n: 1 },
      ]);
      jest.restoreAllMocks();
      expect([await add(), stored()]).toEqual(["success", { n: 2 }]);
    },
  );

  test.each([false, true])(
    "write() refuses what would not be read back (transactions: %s)",
    async (guarded) => {
      const db = await open();
      if (guarded) LowDBTransaction(db);
      await db.write();
      db.data.n = NaN;
      await expect(db.write()).rejects.toThrow("data.n is NaN");
      db.data = [];
      await expect(db.write()).rejects.toThrow("the data is an array, but the defaults are an object");
      expect(stored()).toEqual({ n: 0 });
    },
  );

  test("an edit made while it is open is never overwritten, and read() takes it up", async () => {
    const db = await open();
    await db.write();
    fs.utimesSync(file, 0, 0);
    await db.write();
    fs.writeFileSync(file, '{"n": 50');
    await expect(db.write()).rejects.toThrow("another program has changed it");
    await expect(db.read()).rejects.toThrow("line 1, column 9");
    await expect(db.write()).rejects.toThrow("another program has changed it");
    fs.appendFileSync(file, "}");
    await db.read();
    await db.update((data) => data.n++);
    expect(stored()).toEqual({ n: 51 });
  });
});

describe("closing", () => {
  test("close() waits for waiting runs, and later changes fail", async () => {
    const db = await open();
    const pipeline = createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work);
    const add = () => pipeline.execute({ work: (data) => void data.n++ });
    const runs = Array.from({ length: 100 }, add);
    await db.close();
    expect(stored()).toEqual({ n: 100 });
    expect((await Promise.all(runs)).map(ending)).toEqual(Array(100).fill("success"));
    expect([ending(await add()), db.data.n]).toEqual([`Cannot write ${file}: the database is closed.`, 100]);
    expect((await open()).data).toEqual({ n: 100 });
  });

  test("close() waits for a write that nobody awaited", async () => {
    const db = await open();
    void db.write();
    await db.close();
    expect(stored()).toEqual({ n: 0 });
  });

  test("close() inside a transaction is refused instead of hanging", async () => {
    const db = await open();
    const pipeline = createPipeline<any>().wrap(LowDBTransaction(db)).pipe(work);
    expect(ending(await pipeline.execute({ work: () => db.close() }))).toMatch("Call it after the run");
  });
});
