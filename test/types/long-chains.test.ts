import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, typeErrors } from "../support/process.js";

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
    expect(await typeErrors(folder)).toEqual([]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 300_000);
