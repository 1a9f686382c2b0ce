// The same kind of text at a tenth of the input limit and at the limit. A side is "kind/short" or "kind/long".
import {
  arg,
  ArgParser,
  createPipeline,
  createRegistry,
  Executor,
  PatternResolver,
} from "../../dist/index.js";
import { sixStages } from "./command.js";

export const expected = true;

const commands = createRegistry().add(
  {
    name: "all",
    args: { values: arg.string().variadic().optional() },
    flags: { tag: arg.string().variadic() },
    run: (ctx, { values, tag }) => values.length + tag.length,
  },
  {
    name: "loose",
    args: {
      n: arg.integer().optional(),
      time: arg.duration().optional(),
      text: arg.string().rest({ flags: true }).optional(),
    },
    flags: { silent: arg.boolean() },
    run: (ctx, { silent }) => Number(silent),
  },
  { name: "glob", pattern: "*a*a*a*ab*", args: "[a] [b] [c] [d] [e]", run: () => 1 },
);

function side(pipeline, text, count) {
  // Through a buffer, to get a flat string such as a socket delivers.
  const input = Buffer.from(text).toString();
  return { call: () => pipeline.execute({ input }), answer: ({ data }) => data.output === count };
}

const repeated = (unit, count) => (length) => {
  const times = Math.floor(length / unit.length);
  return side(sixStages(commands), `!all ${unit.repeat(times)}`, count ?? times);
};

export const kinds = {
  "plain words": repeated("word "),
  "unclosed quotes": repeated('"word '),
  "unclosed backticks": (length) => {
    // Fences that get shorter, so that none is ever closed.
    const words = "word ".repeat(length / 40);
    const text = [8, 7, 6, 5, 4, 3, 2, 1].map((size) => `${"`".repeat(size)}${words}`).join("");
    return side(sixStages(commands), `!all ${text}`, 8 * Math.floor(length / 40));
  },
  "paired backticks": repeated("`a b` "),
  flags: repeated("--tag x "),
  "nested quotes": repeated('"a “b” c" '),
  "skipped arguments, and flags after a rest": (length) =>
    side(sixStages(commands), `!loose ${"word --silent ".repeat(length / 14)}`, 1),
  globs: (length) =>
    side(
      createPipeline().pipe(PatternResolver(commands)).pipe(ArgParser()).pipe(Executor()),
      `${"a".repeat(length)}b`,
      1,
    ),
};

export const sides = Object.fromEntries(
  Object.entries(kinds).flatMap(([kind, make]) => [
    [`${kind}/short`, () => make(6_520)],
    [`${kind}/long`, () => make(65_200)],
  ]),
);
