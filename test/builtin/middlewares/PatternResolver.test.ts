import fc from "fast-check";
import { ArgParser, Checks, createPipeline, createRegistry, Executor, PatternResolver } from "pipecmd";
import { globMatcher } from "../../../src/builtin/commands/pattern.js";
import { echo as run, summary } from "../../support/bot.js";

const commands = createRegistry<any>().add(
  { name: "page", pattern: "page *=*", args: "<who> <text>", run },
  { name: "move", pattern: "go ??", args: "<file> <rank:int>", run },
  { name: "sum", pattern: "(a+b) \\*\\?", run: () => "literal" },
  { name: "roll", pattern: /^(?<count>\d+)?d(?<sides>\d+)$/gi, args: "<sides:int> [count:int]", run },
  { name: "boot", pattern: /^@boot (.+)/, args: "<who>", checks: [() => false], run },
  { name: "slow", pattern: "*a*a*a*a*a*a*b", args: "[a] [b] [c] [d] [e] [f] [g]", run },
  { name: "look", args: "[at]", run },
);
const bot = createPipeline<any>()
  .pipe(PatternResolver(commands))
  .pipe(ArgParser())
  .pipe(Checks())
  .pipe(Executor());
const outcome = async (input) => summary(await bot.execute({ input }));

test.each([
  ['PAGE Ada = x="1"\ny', { who: "Ada", text: 'x="1"\ny' }],
  ["page ada=", ["missingArgument"]],
  ["xpage a=b", "commandNotFound"],
  ["go 😀4", { file: "😀", rank: 4 }],
  ["go e44", "commandNotFound"],
  ["go ee", ["notANumber"]],
  ["(a+b) *?", "literal"],
  ["2D6", { count: 2, sides: 6 }],
  ["@boot ada", "failedChecks"],
  ["look north", { at: "north" }],
  ["roll 6", "commandNotFound"],
  ["a".repeat(60_000), "commandNotFound"],
  ["a".repeat(70_000), "inputTooLong"],
])("line %# gives %j", async (input, expected) => {
  expect(await outcome(input)).toEqual(expected);
});

test("a RegExp with the g flag matches every time", async () => {
  expect([await outcome("d6"), await outcome("d6")]).toEqual([{ sides: 6 }, { sides: 6 }]);
});

test("a command can run another line from a copy of its context", async () => {
  commands.add({
    name: "do",
    pattern: "do *",
    args: "<line>",
    run: async (ctx, { line }) => summary(await bot.execute({ ...ctx, input: line })),
  });
  expect([await outcome("do look up"), await outcome("do go e4")]).toEqual([
    { at: "up" },
    { file: "e", rank: 4 },
  ]);
});

test("it follows changes to the registry", async () => {
  expect(await outcome("hi there")).toBe("commandNotFound");
  commands.add({ name: "greet", pattern: "hi *", args: "<who>", run });
  expect(await outcome("hi there")).toEqual({ who: "there" });
});

test("a glob captures what a backtracking RegExp would", () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
  fc.assert(
    fc.property(text(..."ab*?😀"), text(..."abA😀"), (glob, line) => {
      const oracle = new RegExp(
        `^${glob.replace(/[*?]/g, (mark) => (mark === "*" ? "(.*?)" : "(.)"))}$`,
        "isu",
      );
      expect(globMatcher(glob).match(line)).toEqual(oracle.exec(line)?.slice(1));
    }),
    { seed: 3, numRuns: 5000 },
  );
});
