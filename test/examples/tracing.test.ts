import { runTs } from "../support/process.js";

test("the bot prints a trace for each command, and none for ordinary chat", async () => {
  const input = "hello\n!score ada\n!score\n!crash\n";
  const { status, stdout, stderr } = await runTs("examples/tracing/main.ts", [], { input });
  expect([status, stderr]).toEqual([0, "RangeError: This command always fails.\n"]);
  const lines = stdout.replace(/, [\d.]+ ms$/gm, "").split("\n");
  expect(lines.slice(0, 8)).toEqual([
    "ada has 3 points.",
    "pipecmd score, success",
    "  load score",
    "  SplitString, success",
    "  CommandResolver, success",
    "  ArgParser, success",
    "  Executor, success",
    "  Replier, success",
  ]);
  expect(lines.filter((line) => /^(✗ )?pipecmd/.test(line))).toEqual([
    "pipecmd score, success",
    "pipecmd score, cancelled, invalidUsage",
    "✗ pipecmd crash, error, RangeError",
  ]);
});
