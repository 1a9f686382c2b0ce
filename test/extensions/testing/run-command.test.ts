import { arg, defineCommand } from "pipecmd";
import { createCli, type CliContext } from "pipecmd/cli";
import { CANCEL, runCommand } from "pipecmd/testing";

const greet = defineCommand<CliContext>()({
  name: "greet",
  args: { who: arg.string().stdin().env("PATH").config("who").prompt({ kind: "input", message: "Who?" }) },
  run({ out }, { who }) {
    out.info("Greeting");
    out.log("Hello,");
    return who;
  },
});

test("a lone command gets the words after its name, and each write is one string", async () => {
  expect(await runCommand(greet, ["Ada"])).toEqual({
    exitCode: 0,
    stdout: ["Hello,\n", "Ada\n"],
    stderr: ["Greeting\n"],
  });
});

test("a program may be one command under another name", async () => {
  const { stdout } = await runCommand(createCli({ name: "hi", commands: greet }), ["--help"]);
  expect(stdout[0]).toMatch(/^Usage: hi <who>\n/);
});

test("runs side by side each see only their own world", async () => {
  const worlds = [{ stdin: "a" }, { env: { PATH: "b" } }, { config: { who: "c" } }, { answers: ["d"] }];
  const results = await Promise.all(worlds.map((world) => runCommand(greet, [], { ...world, json: true })));
  expect(results.map(({ stdout }) => JSON.parse(stdout.join("")))).toEqual(["a", "b", "c", "d"]);
});

test("the real environment, files and exit code are left alone", async () => {
  const before = process.exitCode;
  expect((await runCommand(greet)).stderr.join("")).toContain("who is missing.");
  expect((await runCommand(greet, ["--config", "package.json"])).stderr).toEqual([
    "There is no config file package.json.\n",
  ]);
  expect(process.exitCode).toBe(before);
});

test("CANCEL is Ctrl-C at that prompt", async () => {
  expect(await runCommand(greet, [], { answers: [CANCEL] })).toEqual({
    exitCode: 130,
    stdout: [],
    stderr: ["That was stopped before it finished.\n"],
  });
});

test.each([
  [[() => 1], "give it a program from createCli(), or a command"],
  [[greet, "Ada"], "argv must be a list of strings"],
  [[greet, [], { answer: [] }], '"answer" is not known'],
  [[greet, [], { answers: { who: "a" } }], "answers must be a list"],
])("mistake %# says its fix", async (args: any, fix) => {
  await expect(runCommand(...(args as [any]))).rejects.toThrow(fix);
});
