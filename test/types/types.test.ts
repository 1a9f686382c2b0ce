import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, typeErrors } from "../support/process.js";

const fixtures = "test/types/fixtures";
const inExamples = ({ file }) => file.startsWith("examples/");
let errors;

beforeAll(async () => {
  errors = await typeErrors(fixtures, "examples");
}, 300_000);

test("fixtures infer the asserted types, and fail exactly where they say, naming the cause", () => {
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
  expect(errors.filter((error) => !inExamples(error))).toEqual(expected);
});

test("the examples compile", () => {
  expect(errors.filter(inExamples)).toEqual([]);
});
