import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, root, scratchFolder } from "../support/process.js";

const fixtures = "test/types/fixtures";

test("fixtures infer the asserted types, and fail exactly where they say, naming the cause", async () => {
  // A line `// error: TEXT` expects an error with TEXT on the next line.
  const expected = readdirSync(join(root, fixtures)).flatMap((name) =>
    readFileSync(join(root, fixtures, name), "utf8")
      .split("\n")
      .flatMap((line, index) => {
        const text = /\/\/ error: (.+)$/.exec(line)?.[1];
        return text
          ? [{ file: `${fixtures}/${name}`, line: index + 2, text: expect.stringContaining(text) }]
          : [];
      }),
  );
  expect(expected.length).toBeGreaterThan(10);
  expect(await compile(fixtures)).toEqual(expected);
}, 300_000);

test("the examples compile", async () => {
  expect(await compile("examples")).toEqual([]);
}, 300_000);

test("chains of 200 stages compile, whether they add, overwrite, retype or wrap", async () => {
  const chain = (name, stage, check) =>
    `const ${name} = await createPipeline<{ f0: number; v: number }>()\n` +
    Array.from({ length: 200 }, (_, index) => stage(index + 1)).join("\n") +
    `.execute({ f0: 0, v: 0 });\nif (${name}.type === "success") ${check};\n`;
  const folder = scratchFolder("chains");
  try {
    writeFileSync(
      join(folder, "tsconfig.json"),
      '{ "extends": "../../examples/tsconfig.json", "include": ["."] }',
    );
    writeFileSync(
      join(folder, "chains.ts"),
      'import { cancel, createPipeline, provide } from "pipecmd";\n' +
        'import { typeOf } from "../../test/types/fixtures/expect.js";\n' +
        chain(
          "a",
          (n) => `.pipe((c) => c.v ? cancel("c${n}") : provide({ f${n}: c.f${n - 1} + 1 }))`,
          "typeOf(a.data.f200).is<number>()",
        ) +
        chain(
          "b",
          () => ".pipe((c) => provide({ v: c.v + 1 }))",
          "typeOf(b.data).is<{ f0: number; v: number }>()",
        ) +
        chain(
          "c",
          (n) => `.pipe((c) => provide({ v: ${n % 2 ? "c.v.toFixed()" : "c.v.length"} }))`,
          "typeOf(c.data.f0 + c.data.v).is<number>()",
        ) +
        chain(
          "d",
          (n) => `.wrap((c, next) => next({ f${n}: c.f${n - 1} }))`,
          "typeOf(d.data.f200).is<number>()",
        ),
    );
    expect(await compile(folder)).toEqual([]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 300_000);
