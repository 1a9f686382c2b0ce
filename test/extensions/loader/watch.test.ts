import { cjs, esm, ts, useProjects } from "./project.js";

const inProject = useProjects();

test.each([
  ["ESM", "js", esm, {}],
  ["CommonJS", "js", cjs, { type: "commonjs" }],
  ["TypeScript as ESM", "ts", ts, { typescript: true }],
  ["TypeScript as CommonJS", "ts", ts, { typescript: true, type: "commonjs" }],
])(
  "%s: follows edits, bad saves, additions, renames and deletions",
  async (_, extension, source, options) => {
    const data = { extension, two: source("a", "two"), three: source("a", "three"), b: source("b") };
    const scenario = async (t, { extension, two, three, b }) => {
      const file = (name) => `commands/${name}.${extension}`;
      const errors = [];
      const reloads = [];
      const onReload = (files) => reloads.push(...files);
      const watcher = await t.watchCommands(t.registry, "commands", {
        onError: (e) => errors.push(e),
        onReload,
      });
      const seen = [await t.say("a")];

      t.write(file("a"), two);
      await t.until(async () => (await t.say("a")) === "two");
      for (const bad of ["const {", 'throw new Error("boom");', "", two.replace("run", "rnu")]) {
        errors.length = 0;
        t.write(file("a"), bad);
        await t.until(() => errors.length);
        seen.push(errors[0].failures[0].file.endsWith(`a.${extension}`) && (await t.say("a")));
      }
      t.write(file("a"), three);
      await t.until(async () => (await t.say("a")) === "three");

      errors.length = 0;
      t.write(file("new/deep/b"), b);
      await t.until(async () => (await t.say("b")) === "b");
      t.fs.renameSync(file("a"), file("z"));
      await t.until(() => reloads.some((each) => each.endsWith(`z.${extension}`)));
      seen.push(t.names(), await t.say("a"));
      t.fs.rmSync("commands/new", { recursive: true });
      await t.until(() => !t.registry.get("b"));
      seen.push(watcher.commands.map(({ name }) => name));
      await watcher.unload();
      return [...seen, t.names(), errors.map(String)];
    };
    const files = { [`commands/a.${extension}`]: source("a", "one") };
    expect(await inProject(files, scenario, { ...options, data })).toEqual([
      ...["one", "two", "two", "two", "two"],
      ...[["b", "a"], "three", ["a"], [], []],
    ]);
  },
);

test("through atomic saves of each kind the command is never absent, and the last save wins", async () => {
  const scenario = async ({ fs, write, watchCommands, registry, say, until }, { template }) => {
    const watcher = await watchCommands(registry, "commands");
    const saves = [
      (text) => (write("commands/a.js.tmp", text), fs.renameSync("commands/a.js.tmp", "commands/a.js")),
      (text) => (fs.renameSync("commands/a.js", "commands/a.js~"), write("commands/a.js", text)),
      (text) => (fs.rmSync("commands/a.js"), write("commands/a.js", text)),
      (text) => [...Array(20).fill(template), text].forEach((each) => write("commands/a.js", each)),
    ];
    const answers = new Set();
    for (const [index, save] of [...saves, ...saves].entries()) {
      save(template.replace("v0", `v${index + 1}`));
      await until(async () => answers.add(await say("a")).has(`v${index + 1}`));
    }
    await watcher.close();
    return [...answers];
  };
  const template = esm("a", "v0");
  expect(await inProject({ "commands/a.js": template }, scenario, { data: { template } })).toEqual(
    Array.from({ length: 9 }, (_, index) => `v${index}`),
  );
});

test("a run in flight finishes on the version it began with", async () => {
  const scenario = async (t, { next }) => {
    const watcher = await t.watchCommands(t.registry, "commands");
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const held = t
      .createPipeline(t.SplitString())
      .pipe(t.CommandResolver(t.registry))
      .pipe(() => gate.then(t.proceed))
      .pipe(t.Executor())
      .execute({ input: "a" });
    t.write("commands/a.js", next);
    await t.until(async () => (await t.say("a")) === "new");
    open();
    await watcher.close();
    return (await held).data.output;
  };
  const data = { next: esm("a", "new") };
  expect(await inProject({ "commands/a.js": esm("a", "old") }, scenario, { data })).toBe("old");
});

test("a file whose name is taken is reported once, and comes in when the name is free", async () => {
  const data = { copy: esm("x", "copy"), edited: esm("x", "edited"), again: esm("x", "again"), y: esm("y") };
  const scenario = async ({ watchCommands, registry, write, until, say, names }, data) => {
    const errors = [];
    const watcher = await watchCommands(registry, "commands", { onError: (e) => errors.push(e.message) });
    write("commands/b.js", data.edited);
    write("commands/a.js", data.copy);
    await until(async () => errors.length && (await say("x")) === "edited");
    write("commands/b.js", data.again);
    await until(async () => (await say("x")) === "again");
    write("commands/b.js", data.y);
    await until(async () => (await say("x")) === "copy");
    await watcher.close();
    return [names(), errors];
  };
  expect(await inProject({ "commands/b.js": esm("x") }, scenario, { data })).toEqual([
    ["x", "y"],
    [expect.stringMatching(/1 file .*\n {2}a\.js: .*taken by the command "x"/)],
  ]);
});

test("a reload keeps the registry's order, and revives no command that was removed by hand", async () => {
  const files = { "commands/a.js": esm("a"), "commands/b.js": esm("b"), "commands/c.js": esm("c") };
  const scenario = async ({ watchCommands, registry, write, until, say, names }, { next }) => {
    registry.add({ name: "first", run() {} });
    const watcher = await watchCommands(registry, "commands");
    registry.add({ name: "last", run() {} }).remove("c");
    write("commands/a.js", next);
    await until(async () => (await say("a")) === "new");
    await watcher.close();
    return names();
  };
  const data = { next: esm("a", "new") };
  expect(await inProject(files, scenario, { data })).toEqual(["first", "a", "b", "last"]);
});

test("the folder itself may be deleted and written again, as a build does", async () => {
  const scenario = async ({ fs, watchCommands, registry, write, until, say, names }, { source }) => {
    const watcher = await watchCommands(registry, "dist/commands");
    const seen = [];
    for (const version of ["v1", "v2", "v3", "v4"]) {
      fs.rmSync(version === "v1" ? "dist/commands" : "dist", { recursive: true });
      if (version < "v3") await until(() => !names().length);
      write("dist/commands/a.js", source.replace("v0", version));
      await until(async () => (await say("a")) === version);
      seen.push(await say("a"));
    }
    await watcher.close();
    return seen;
  };
  const source = esm("a", "v0");
  const seen = await inProject({ "dist/commands/a.js": source }, scenario, { data: { source } });
  expect(seen).toEqual(["v1", "v2", "v3", "v4"]);
});

test.each(["dist/commands/sub", "dist/commands", "dist"])(
  "%s may be swapped for a folder with the same file names",
  async (swapped) => {
    const scenario = async ({ fs, watchCommands, registry, write, until, say }, { source, swapped }) => {
      const file = "dist/commands/sub/a.js";
      const watcher = await watchCommands(registry, "dist/commands");
      const seen = [];
      for (const round of [1, 2]) {
        write(file.replace(swapped, "new"), source.replace("v0", `swap${round}`));
        fs.renameSync(swapped, `old${round}`);
        fs.renameSync("new", swapped);
        await until(async () => (await say("a")) === `swap${round}`);
        write(file, source.replace("v0", `edit${round}`));
        await until(async () => (await say("a")) === `edit${round}`);
        seen.push(await say("a"));
      }
      await watcher.close();
      return seen;
    };
    const source = esm("a", "v0");
    const seen = await inProject({ "dist/commands/sub/a.js": source }, scenario, {
      data: { source, swapped },
    });
    expect(seen).toEqual(["edit1", "edit2"]);
  },
);

test("what a command imports is not reloaded, so it can hold state", async () => {
  const source =
    'import { state } from "./_state.js"; export default { name: "a", run: () => "v1 " + ++state.n };';
  const files = { "commands/a.js": source, "commands/_state.js": "export const state = { n: 0 };" };
  const scenario = async ({ watchCommands, registry, write, until, say }, { source }) => {
    let reloaded = false;
    const watcher = await watchCommands(registry, "commands", {
      onReload: () => (reloaded = true),
      onError() {},
    });
    const before = await say("a");
    write("commands/_state.js", "export const state = { n: 100 };");
    write("commands/a.js", source.replace("v1", "v2"));
    await until(() => reloaded);
    await watcher.close();
    return [before, await say("a")];
  };
  expect(await inProject(files, scenario, { data: { source } })).toEqual(["v1 1", "v2 2"]);
});

test("closing during a reload changes nothing more, and a failing listener is reported", async () => {
  const slow = `await new Promise((resolve) => (globalThis.finish = resolve)); ${esm("a", "late")}`;
  const scenario = async ({ watchCommands, registry, write, until, say }, { next, slow }) => {
    const errors = [];
    const watcher = await watchCommands(registry, "commands", {
      onReload: () => Promise.reject(new Error("listener")),
      onError: ({ message }) => errors.push(message),
    });
    write("commands/a.js", next);
    await until(() => errors.length);
    write("commands/a.js", slow);
    await until(() => globalThis.finish);
    const closing = watcher.close();
    globalThis.finish();
    await closing;
    return [errors, await say("a")];
  };
  const data = { next: esm("a", "new"), slow };
  expect(await inProject({ "commands/a.js": esm("a") }, scenario, { data })).toEqual([["listener"], "new"]);
});

test("a bad file at the start rejects, and leaves no watcher to keep the process alive", async () => {
  const result = await inProject({ "commands/a.js": esm("a"), "commands/b.js": "{" }, (t) =>
    t.watchCommands(t.registry, "commands").catch(({ name }) => [name, t.names()]),
  );
  expect(result).toEqual(["LoadError", []]);
});

test("tells a playground of each file that is still at fault", async () => {
  const scenario = async ({ write, watchCommands, registry, until, fs }, { good, clash }) => {
    let latest;
    const { channel } = process.getBuiltinModule("node:diagnostics_channel");
    const reloads = channel("pipecmd.reload");
    reloads.subscribe((report: any) => report.registry === registry && (latest = report.problem));
    const watcher = await watchCommands(registry, "commands", { onError() {} });
    const faulty = () => latest?.match(/(?<=^ {2})\w\.js/gm).join() ?? "";
    const seen = [];
    for (const change of [
      () => write("commands/a.js", "const {"),
      () => write("commands/b.js", clash),
      () => write("commands/a.js", good),
      () => fs.rmSync("commands/b.js"),
    ]) {
      const before = faulty();
      change();
      await until(() => faulty() !== before);
      seen.push(faulty());
    }
    await watcher.close();
    return seen;
  };
  const data = { good: esm("a", "two"), clash: esm("c") };
  const files = { "commands/a.js": esm("a"), "commands/c.js": esm("c") };
  expect(await inProject(files, scenario, { data })).toEqual(["a.js", "a.js,b.js", "b.js", ""]);
});
