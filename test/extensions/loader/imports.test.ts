import { esm, useProjects } from "./project.js";

const inProject = useProjects();
const linesOf = async ({ loadCommands, registry }) => {
  const { message } = await loadCommands(registry, "commands").catch((error) => error);
  return message
    .split("\n")
    .slice(1)
    .map((line) => line.trim());
};

/** Saves each of `edits` in turn, and gives the lines that were reported for it. */
async function reportsFor({ watchCommands, registry, write, until }, { edits }) {
  const errors = [];
  const watcher = await watchCommands(registry, "commands", { onError: (error) => errors.push(error) });
  for (const [index, files] of edits.entries()) {
    for (const [file, text] of Object.entries(files)) write(file, text);
    await until(() => errors.length > index);
  }
  await watcher.close();
  return errors.map(({ message }) => message.replace(/^.*\n +/, "").replaceAll("\\", "/"));
}
const restart = (file, importer) =>
  `${file}: it has changed, but ${importer} imports it, and imports are not reloaded; restart to use the new version`;

describe("an edit to a file that a command imports", () => {
  test("is reported with the remedy, wherever the file is and however it is reached", async () => {
    const files = {
      "package.json": JSON.stringify({ type: "module", imports: { "#config": "./config.js" } }),
      "commands/a.js": `import "./_near.js";\nimport {\n} from '../lib/far.js';\nimport "#config"; ${esm("a")}`,
      "commands/_near.js": "",
      "lib/far.js": 'const url = "http://x"; export * from "./deep.cjs"; import "./far.js";',
      "lib/deep.cjs": 'require("./data");',
      "lib/data.json": "1",
      "config.js": "",
    };
    const edited = ["commands/_near.js", "lib/far.js", "lib/data.json", "config.js"];
    const edits = edited.map((file, index) => ({ [file]: `${index}0` }));
    expect(await inProject(files, reportsFor, { data: { edits } })).toEqual(
      ["_near.js", "../lib/far.js", "../lib/data.json", "../config.js"].map((file) => restart(file, "a.js")),
    );
  });

  test("is reported when that file is a command too", async () => {
    const files = { "commands/a.js": `import "./b.js"; ${esm("a")}`, "commands/b.js": esm("b") };
    const edits = [{ "commands/b.js": esm("b", "new") }];
    expect(await inProject(files, reportsFor, { data: { edits } })).toEqual([restart("b.js", "a.js")]);
  });

  test("is not reported for the same text, a package, types, or an import in a comment", async () => {
    const quiet = [
      "commands/_same.ts",
      "commands/_types.ts",
      "commands/_off.ts",
      "commands/_shape.ts",
      "node_modules/p/index.js",
    ];
    const imports =
      'import "./_same.js"; import "p"; import type { T } from "./_types.js"; import "./_used";' +
      'import { Shape } from "./_shape.js"; let shape: Shape;';
    const files = {
      ...Object.fromEntries([...quiet, "commands/_used.ts"].map((file) => [file, "0;"])),
      "commands/a.ts": `${imports}\n// import "./_off.js";\n${esm("a")}`,
    };
    const saves = quiet.map((file) => [file, file.includes("same") ? "0;" : "1;"]);
    const edits = [{ ...Object.fromEntries(saves), "commands/_used.ts": "1;" }];
    const reports = await inProject(files, reportsFor, { typescript: true, data: { edits } });
    expect(reports).toEqual([restart("_used.ts", "a.ts")]);
  });

  test("is reported once for a file, however often that is rewritten", async () => {
    const files = {
      "commands/a.js": `import "./_state.cjs"; import "./_last.js"; ${esm("a")}`,
      "commands/_state.cjs": 'require("./_state.json");',
      "commands/_state.json": "0",
      "commands/_last.js": "",
    };
    const edits = [
      { "commands/_state.json": "1" },
      { "commands/_state.json": "2", "commands/_last.js": "1;" },
    ];
    expect(await inProject(files, reportsFor, { data: { edits } })).toEqual([
      restart("_state.json", "a.js"),
      restart("_last.js", "a.js"),
    ]);
  });

  test("is not reported for a file that is only named in a string, even if the program has loaded it", async () => {
    const text = `const a = "from '../main.mjs'", b = 'require("../main.mjs")', c = \`import "../main.mjs"\`;`;
    const files = { "commands/a.js": `${text} import "./_used.js"; ${esm("a")}`, "commands/_used.js": "" };
    const edits = [{ "main.mjs": "1;", "commands/_used.js": "1;" }];
    expect(await inProject(files, reportsFor, { data: { edits } })).toEqual([restart("_used.js", "a.js")]);
  });

  test.each([
    ["a.js", "_lazy.js", "export default", '(await import("./_lazy.js")).default'],
    ["a.cjs", "_lazy.cjs", "module.exports =", 'require("./_lazy.cjs")'],
  ])("is reported for a lazy import of %s only once that has run", async (file, lazy, exporting, load) => {
    const marks = ["./_one.cjs", "./_two.cjs"];
    const files = {
      [`commands/${file}`]: `${exporting} { name: "a", run: async () => ${load} };`,
      [`commands/${lazy}`]: `${exporting} "first";`,
      "commands/b.js": `${marks.map((mark) => `import "${mark}";`).join("")} ${esm("b")}`,
      ...Object.fromEntries(marks.map((mark) => [`commands/${mark.slice(2)}`, ""])),
    };
    const scenario = async ({ watchCommands, registry, write, until, say }, { lazy, exporting }) => {
      const reported = [];
      const onError = ({ failures }) =>
        reported.push(...failures.map(({ file }) => file.split(/[\\/]/).pop()));
      const watcher = await watchCommands(registry, "commands", { onError });
      // The report of a later edit shows that the watcher has looked.
      const edit = (name, text) => (write(`commands/${name}`, text), until(() => reported.includes(name)));
      write(`commands/${lazy}`, `${exporting} "second";`);
      await edit("_one.cjs", "1;");
      const answer = await say("a");
      await edit("_two.cjs", "1;");
      await edit(lazy, `${exporting} "third";`);
      await watcher.close();
      return [answer, ...reported];
    };
    const seen = await inProject(files, scenario, { data: { lazy, exporting } });
    expect(seen).toEqual(["second", "_one.cjs", "_two.cjs", lazy]);
  });

  test("is reported when it mends a syntax error", async () => {
    const files = { "commands/a.js": esm("a"), "commands/_bad.js": "export const v = ;" };
    const edits = [{ "commands/a.js": `import "./_bad.js"; ${esm("a")}` }, { "commands/_bad.js": "1;" }];
    const reports = await inProject(files, reportsFor, { data: { edits } });
    expect(reports).toEqual([expect.stringContaining("_bad.js:1"), restart("_bad.js", "a.js")]);
  });
});

describe("a syntax error", () => {
  test("is given with its own file and line", async () => {
    const files = {
      "commands/a.js": `\n\nexport default { name: ; };`,
      "commands/b.js": `import "../lib/good.js"; ${esm("b")}`,
      "commands/c.js": `import "../lib/bad.js"; ${esm("c")}`,
      "commands/d.cjs": 'require("./_bad.cjs");',
      "commands/e.js": `import "./_link.js"; ${esm("e")}`,
      "commands/f.js": 'JSON.parse("{");',
      "commands/_bad.cjs": "\nconst = 1;",
      "commands/_link.js": '\n\n\nimport { gone } from "node:path";',
      "lib/good.js": 'import "./bad.js";',
      "lib/bad.js": "// One.\nexport const v = );",
    };
    expect(await inProject(files, linesOf)).toEqual(
      [
        /^a.js: SyntaxError: Unexpected token ';' \(in line 3\)$/,
        /^b.js: SyntaxError: Unexpected token '\)' \(in \.\..lib.bad.js:2, which it imports\)$/,
        /^c.js: SyntaxError: Unexpected token '\)' \(in \.\..lib.bad.js:2, which it imports\)$/,
        /^d.cjs: SyntaxError: Unexpected token '=' \(in _bad.cjs:2, which it imports\)$/,
        /^e.js: SyntaxError: .* named 'gone' \(in _link.js:4, which it imports\)$/,
        /^f.js: SyntaxError: (?!.*\(in ).*JSON/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test("is given with its own file and line under tsx", async () => {
    const files = { "commands/a.ts": `import "./_bad.js"; ${esm("a")}`, "commands/_bad.ts": "\nconst = 1;" };
    expect((await inProject(files, linesOf, { typescript: true })).join(" ")).toMatch(/_bad\.ts:2/);
  });
});

test.each([
  ["has a syntax error", "export const v = ;"],
  ["throws", 'throw new Error("no token");'],
  ["imports a missing file", 'import "./_gone.js";'],
])("once an import that %s is mended, the command loads or the error says to restart", async (_, broken) => {
  const source = `import "./_helper.js"; ${esm("a")}`;
  const scenario = async ({ loadCommands, registry, write }) => {
    const load = () =>
      loadCommands(registry, "commands").then(
        () => "loaded",
        ({ message }) => message,
      );
    const messages = [await load(), await load()];
    write("commands/_helper.js", "export const v = 1;");
    return [...messages, await load()];
  };
  const [first, second, mended] = await inProject(
    { "commands/a.js": source, "commands/_helper.js": broken },
    scenario,
  );
  expect([first, second]).toEqual(Array(2).fill(expect.not.stringMatching(/restart|^loaded$/)));
  expect(mended).toMatch(
    /^loaded$|a\.js: Node remembers that its import failed .*; restart to load the new _helper\.js$/s,
  );
});

test("a command that asks for a name which its import has only just gained is told to restart", async () => {
  const files = { "commands/a.js": `import "./_h.js"; ${esm("a")}`, "commands/_h.js": "export {};" };
  const edits = [
    { "commands/_h.js": "export const v = 1;", "commands/a.js": `import { v } from "./_h.js"; ${esm("a")}` },
    {},
  ];
  expect((await inProject(files, reportsFor, { data: { edits } })).sort()).toEqual([
    restart("_h.js", "a.js"),
    expect.stringMatching(/^a\.js: SyntaxError: .* named 'v' \(in line 1\)$/),
  ]);
});
