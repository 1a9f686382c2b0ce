import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { Server } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { jest } from "@jest/globals";
import { openJsonDatabase } from "pipecmd/lowdb";
import { root, scratchFolder, tsx } from "../../support/process.js";
import { until } from "./fake-disk.js";

jest.setTimeout(180_000);
let folder, file;
const children = [];
beforeEach(() => (file = join((folder = scratchFolder("lowdb")), "db.json")));
afterEach(async () => {
  jest.restoreAllMocks();
  await Promise.all(children.splice(0).map((child) => child.kill()));
  fs.rmSync(folder, { recursive: true });
});

async function start(limits = ":") {
  const command = [process.execPath, ...tsx.args, "test/extensions/lowdb/child.ts"];
  const child = spawn("sh", ["-c", `${limits}; exec "$@"`, "sh", ...command], {
    cwd: root,
    env: { ...process.env, ...tsx.env },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async () => (await lines.next()).value;
  const handle = {
    process: child,
    closed,
    next,
    ask: (...words) => (child.stdin.write(`${words.join("\t")}\n`), next()),
    kill: () => (child.kill("SIGKILL"), closed),
  };
  children.push(handle);
  expect(await next()).toBe("ready");
  return handle;
}

const open = (path = file) => openJsonDatabase<any>(path, { items: {} });
const refusal = (path, pid) =>
  `Cannot open ${path}: it is already open in process ${pid}. Stop that process, or close() its database, first.`;
async function itemsAfterRestart() {
  const db = await open();
  await db.close();
  expect(fs.readdirSync(folder)).toEqual(["db.json"]);
  return Object.keys(db.data.items);
}

test.each(["short", "long".repeat(40)])(
  "a second process is refused until the first dies (%#)",
  async (name) => {
    const path = join(folder, name, "db.json");
    const child = await start();
    expect(await child.ask("open", path)).toBe("opened");
    await expect(open(path)).rejects.toMatchObject({
      code: "ELOCKED",
      message: refusal(path, child.process.pid),
    });
    child.process.kill("SIGSTOP");
    await expect(open(path)).rejects.toMatchObject({ code: "ELOCKED" });
    await child.kill();
    await (await open(path)).close();
    expect(fs.readdirSync(join(folder, name))).toEqual([]);
  },
);

test("an open database does not keep its process alive", async () => {
  const child = await start();
  await child.ask("open", file);
  child.process.stdin.end();
  expect(await child.closed).toEqual([0, null]);
  await (await open()).close();
});

test("of the processes that race for a dead lock one wins, even if the dead pid is in use again", async () => {
  const [victim, ...racers] = await Promise.all([start(), start(), start(), start()]);
  await victim.ask("open", file);
  await victim.kill();
  const dead = join(folder, "dead");
  fs.renameSync(join(`${file}.lock`, fs.readdirSync(`${file}.lock`)[0]), dead);
  for (let round = 0; round < 30; round++) {
    fs.mkdirSync(`${file}.lock`, { recursive: true });
    fs.linkSync(dead, join(`${file}.lock`, `${racers[round % 3].process.pid}-0123456789ab`));
    const answers = await Promise.all(racers.map((racer) => racer.ask("open", file)));
    expect(answers.filter((answer) => answer === "opened")).toHaveLength(1);
    const winner = racers[answers.indexOf("opened")];
    expect(answers.filter((answer) => answer !== "opened")).toEqual(
      Array(2).fill(refusal(file, winner.process.pid)),
    );
    await winner.ask("close");
  }
});

test("on a file system without sockets, the lock still holds", async () => {
  const { listen } = Server.prototype;
  jest.spyOn(Server.prototype, "listen").mockImplementation(function (this: Server, options: any) {
    if (!fs.realpathSync(join(options.path, "..")).startsWith(folder)) return listen.call(this, options);
    const error = Object.assign(new Error("not supported"), { code: "ENOTSUP", syscall: "listen" });
    process.nextTick(() => this.emit("error", error));
    return this;
  });
  const db = await open();
  expect(fs.readdirSync(folder)).toEqual([]);
  await expect(open()).rejects.toThrow(refusal(file, process.pid));
  await db.close();
});

test("someone else's files in the lock's place are named and left alone", async () => {
  fs.writeFileSync(`${file}.lock`, "mine");
  await expect(open()).rejects.toThrow("db.json.lock is in the way");
  fs.rmSync(`${file}.lock`);
  fs.mkdirSync(`${file}.lock`);
  fs.writeFileSync(join(`${file}.lock`, "notes"), "mine");
  await expect(open()).rejects.toThrow('holds "notes"');
  expect(fs.readdirSync(folder, { recursive: true })).toEqual([
    "db.json.lock",
    join("db.json.lock", "notes"),
  ]);
});

test("after kill -9 in the middle of writing, every acknowledged change is there", async () => {
  fs.writeFileSync(file, JSON.stringify({ items: { padding: "x".repeat(4_000_000) } }));
  const writing = () => fs.existsSync(join(folder, ".db.json.writing"));
  const acknowledged = ["padding"];
  let cutShort = 0;
  for (let round = 0; round < 20 && cutShort < 3; round++) {
    const child = await start();
    expect(await child.ask("open", file)).toBe("opened");
    acknowledged.push(await child.ask("flood", `round${round}`));
    for (let count = 0; count < 8; count++) acknowledged.push(await child.next());
    await until(writing);
    await child.kill();
    for (let line; (line = await child.next());) acknowledged.push(line);
    if (writing()) cutShort++;
    expect(await itemsAfterRestart()).toEqual(expect.arrayContaining(acknowledged));
  }
  expect(cutShort).toBe(3);
});

test("a write that the system cuts off loses nothing that was acknowledged", async () => {
  const child = await start("ulimit -f 2048");
  await child.ask("open", file);
  expect(await child.ask("store", "before", 10)).toBe("before");
  expect(await child.ask("store", "huge", 4_000_000)).toBe("Sorry, something went wrong.");
  expect(await child.ask("store", "after", 10)).toBe("after");
  await child.kill();
  expect(await itemsAfterRestart()).toEqual(["before", "after"]);
});
