import fc from "fast-check";
import stringWidth from "string-width";
import { formatTable } from "../../../src/extensions/cli/table.js";
import { app, printed } from "./support.js";

const using = (write, json = false) => app([{ name: "x", run: (ctx) => write(ctx.out, ctx) }])("x", { json });
const hostile = "a\x1b[2J\x07\x9b\u202eb";

test("results go to stdout and remarks to stderr; with --json, stdout holds only JSON", async () => {
  const write = (out) => {
    out.log("log");
    out.info(`json: ${out.jsonMode}`);
    out.warn("warn");
    out.error("error");
    out.table([{ a: 1, b: 2 }], { columns: ["b"] });
    return "done";
  };
  const remarks = "Warning: warn\nError: error\n";
  expect(await using(write)).toEqual({
    exitCode: 0,
    stdout: "log\nb\n2\ndone\n",
    stderr: `json: false\n${remarks}`,
  });
  expect(await using(write, true)).toEqual({
    ...printed([{ a: 1, b: 2 }]),
    stderr: `log\njson: true\n${remarks}done\n`,
  });
});

test("with --json a reply is a remark, and the output is the value", async () => {
  const write = (out, ctx) => (ctx.reply("one"), ctx.reply("two"), "three");
  expect(await using(write, true)).toEqual({ ...printed("three"), stderr: "one\ntwo\n" });
});

test("JSON escapes control characters and keeps every digit of a bigint", async () => {
  const { stdout } = await using((out) => out.json([hostile, 2n ** 70n]));
  expect(stdout).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(stdout)).toEqual([hostile, "1180591620717411303424"]);
});

test("output that is no JSON is an error", async () => {
  const circle: any = {};
  circle.self = circle;
  const { exitCode, stdout } = await using(() => circle, true);
  expect([exitCode, JSON.parse(stdout).error.code]).toEqual([1, "error"]);
});

test("no control character is written raw", async () => {
  const results = [
    await using((out) => {
      for (const method of ["log", "info", "warn", "error"]) out[method](hostile);
      out.table([{ [hostile]: hostile, nested: { hostile } }]);
      out.spinner(hostile).succeed();
      out.progress(1, hostile).fail();
      throw new Error(hostile);
    }),
    await app([{ name: "x", args: "<n:number>", run: () => 1 }])(["x", hostile]),
    await app([{ name: "x", run: () => 1 }])([hostile]),
  ];
  for (const { stdout, stderr } of results) {
    expect(stderr).toContain("a\ufffd[2J");
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
});

describe("a table", () => {
  test("lines up wide characters, emoji and numbers, and is whole when piped", async () => {
    const rows = [
      { name: "日本語", n: 5, note: "a\nb" },
      { name: "👨‍👩‍👧 e\u0301", n: 120, note: "x".repeat(200) },
      { name: null, note: [new Date(0), { a: 1 }], constructor: "c" },
    ];
    const lines = (await using((out) => out.table(rows))).stdout.split("\n");
    expect(lines.map((line) => line.replace(/ {20,}/, " | "))).toEqual([
      "name      n  note | constructor",
      "日本語    5  a b",
      `👨‍👩‍👧 e\u0301    120  ${"x".repeat(200)}`,
      '             1970-01-01T00:00:00.000Z, {"a":1} | c',
      "",
    ]);
  });

  test("without rows is nothing, or an empty array", async () => {
    expect((await using((out) => out.table([]))).stdout).toBe("");
    expect(await using((out) => out.table([]), true)).toEqual(printed([]));
    expect((await using((out) => out.table(["a"]))).stderr).toContain("give it an array of objects");
  });

  test("fits any width, with its columns in line", () => {
    const cell = fc.array(fc.constantFrom("a", "語", "👨‍👩‍👧", "🇯🇵", "e\u0301", "\t", "\x1b"), { maxLength: 40 });
    const row = fc.tuple(cell, cell).map(([a, b]) => ({ a: a.join(""), b: b.join(""), "|": "|" }));
    fc.assert(
      fc.property(fc.array(row, { minLength: 1 }), fc.integer({ min: 1, max: 100 }), (rows, width) => {
        const widths = formatTable(rows, undefined, width).map((line) => stringWidth(line));
        expect(Math.max(...widths)).toBeLessThanOrEqual(width);
        if (width >= 13) expect(new Set(widths).size).toBe(1);
      }),
      { seed: 6 },
    );
  });
});

describe("when piped", () => {
  test("a spinner and a progress bar leave only their last line, once", async () => {
    const { stdout, stderr } = await using((out) => {
      const spinner = out.spinner("One");
      spinner.update("Two");
      spinner.succeed();
      spinner.fail();
      out.spinner("Never").stop();
      const progress = out.progress(10, "files");
      progress.update(4);
      progress.increment();
      progress.fail();
    });
    expect([stdout, stderr]).toEqual(["", "✔ Two\n✖ 5/10 files\n"]);
  });

  test("wrap passes on the value or the error", async () => {
    expect(await using((out) => out.spinner("Go").wrap(Promise.resolve(5), { succeed: "Went" }))).toEqual({
      ...printed(5),
      stderr: "✔ Went\n",
    });
    const failed = await using((out) => out.spinner("Go").wrap(() => Promise.reject(new Error("no"))));
    expect(failed).toEqual({ exitCode: 1, stdout: "", stderr: "✖ Go\nError: no\n" });
  });
});
