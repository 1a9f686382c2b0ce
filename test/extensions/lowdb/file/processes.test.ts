import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import promises from "node:fs/promises";
import { Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { jest } from "@jest/globals";
import { openJsonDatabase } from "pipecmd/lowdb";
import { root, scratchFolder, tsx } from "../../../support/process.js";
import { until } from "../fake-disk.js";

jest.setTimeout(180_000);
let folder, file;
const children = [];
beforeEach(() => (file = join((folder = scratchFolder("lowdb")), "db.json")));
afterEach(async () => {
  jest.restoreAllMocks();
  await Promise.all(children.splice(0).map((child) => child.kill()));
  fs.rmSync(folder, { recursive: true });
});

async function start(limits = ":", launcher: string[] = []) {
  const command = [process.execPath, ...tsx.args, "test/extensions/lowdb/file/child.ts"];
  const [program, ...args] = [...launcher, "sh", "-c", `${limits}; exec "$@"`, "sh", ...command];
  const child = spawn(program, args, {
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

test("the folder can be copied while the database is open, and the copy opens", async () => {
  const [data, backup] = [join(folder, "data"), join(folder, "backup")];
  const db = await open(join(data, "db.json"));
  await db.update(({ items }) => (items.a = 1));
  await promises.cp(data, backup, { recursive: true });
  const copy = await open(join(backup, "db.json"));
  expect(copy.data).toEqual({ items: { a: 1 } });
  await expect(open(join(data, "db.json"))).rejects.toMatchObject({ code: "ELOCKED" });
  await Promise.all([db.close(), copy.close()]);
});

test("where a socket's mode cannot be set, as in a folder shared from macOS, the lock still holds", async () => {
  const listen = jest.spyOn(Server.prototype, "listen");
  jest.spyOn(promises, "chmod").mockRejectedValue(Object.assign(new Error("invalid"), { code: "EINVAL" }));
  const db = await open();
  // With this option Node would set the mode itself, and throw.
  expect(listen.mock.calls[0][0]).not.toHaveProperty("writableAll");
  await expect(open()).rejects.toThrow(refusal(file, process.pid));
  await db.close();
});

const onLinux = process.platform === "linux";

(onLinux ? test : test.skip)(
  "a process without the flock program shares the lock with one that has it",
  async () => {
    const child = await start();
    await child.ask("set", "PATH", folder);
    const db = await open();
    expect(await child.ask("open", file)).toMatch(/cannot be checked.*Install flock/);
    await db.close();
    expect(await child.ask("open", file)).toBe("opened");
    await expect(open()).rejects.toThrow(refusal(file, child.process.pid));
    await child.ask("store", "a", 1);
    await child.kill();
    expect(await itemsAfterRestart()).toEqual(["a"]);
  },
);

// Only root can be two users, and not every machine lets a process mount.
(process.getuid() === 0 ? describe : describe.skip)("after a run as root", () => {
  const OWNER = 65534;
  let home;
  beforeEach(() => fs.chownSync((home = fs.mkdtempSync(join(tmpdir(), "pipecmd-lock-"))), OWNER, OWNER));
  afterEach(() => fs.rmSync(home, { recursive: true }));

  test.each([
    ["a file", false, false],
    ["a socket", true, false],
    ["a socket in a folder that is root's", true, true],
  ])("the owner takes over a lock that is %s, once root's process is gone", async (_, socket, asReleased) => {
    const path = join(home, "db.json");
    const [admin, owner] = await Promise.all([start("umask 077"), start()]);
    if (socket) await admin.ask("set", "PATH", home);
    await owner.ask("become", OWNER);
    await admin.ask("open", path);
    if (asReleased) {
      fs.chownSync(`${path}.lock`, 0, 0);
      fs.chmodSync(`${path}.lock`, 0o755);
    }
    expect(await owner.ask("open", path)).toBe(refusal(path, admin.process.pid));
    await admin.kill();
    expect([await owner.ask("open", path), await owner.ask("store", "a", 1)]).toEqual(["opened", "a"]);
    await owner.ask("close");
    expect(fs.readdirSync(home)).toHaveLength(asReleased ? 2 : 1);
  });
});

const canMount = onLinux && spawnSync("unshare", ["-Urm", "true"]).status === 0;

(canMount ? test : test.skip)(
  "a file that is mounted alone is refused with the fix, and a mounted folder opens",
  async () => {
    const [alone, volume] = [join(folder, "my db.json"), join(folder, "volume")];
    fs.writeFileSync(alone, "{}");
    fs.mkdirSync(volume);
    fs.writeFileSync(join(volume, "db.json"), "{}");
    const mounts = [alone, volume].map((path) => `mount --bind '${path}' '${path}'`).join("; ");
    const child = await start(mounts, ["unshare", "-Urm"]);
    expect(await child.ask("open", alone)).toMatch(/mounted alone.*Mount the folder/);
    expect([await child.ask("open", join(volume, "db.json")), await child.ask("store", "a", 1)]).toEqual([
      "opened",
      "a",
    ]);
  },
);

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
