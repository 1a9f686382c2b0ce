import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { arg } from "pipecmd";
import { app, testWith, useFixture } from "./support.js";

const { fixture, terminal } = useFixture();

test.each([
  ["app ", ["pr"]],
  ["app --json pr ", ["list"]],
  ["app pr list --state ", ["open", "closed"]],
  ["app pr list --config x --", ["--state", "--help", "--version", "--json", "--config", "--completion"]],
  ["app pr list -- --", []],
  ["app pr list --config ", []],
  ["app --completion z", ["zsh"]],
])("%j completes to %j", async (line, words) => {
  const list = { flags: { state: arg.enum(["open", "closed"]).config("state") }, run: () => "ran" };
  const run = app([{ name: "pr", subcommands: { list, secret: { hidden: true, run: () => "ran" } } }]);
  const { stdout } = await run(["--complete-line", "zsh", line]);
  expect(stdout.split("\n").filter(Boolean)).toEqual(words);
});

const cases = [
  ["app dep\ts\tNew\t--st\tl\t", "New York|live"],
  ["app deploy start x --stage=p\t", "x|preview"],
  ['app deploy start "New Y\t', "New York|"],
  ["app deploy start New\\ \t", "New York|"],
  ["app deploy start it\t", "it's|"],
  ["app deploy start db:\t", "db:main|"],
  ["app deploy start \\$\t", "$(touch ran)|"],
  ["app deploy start bad\t", "bad|"],
  ["app deploy start not\t", "notes.txt|"],
];
const zshSetup = "autoload -Uz compinit; compinit -u -D";
for (const [name, command, setup] of [
  ["bash", "bash --norc", 'eval "$(app --completion bash)"'],
  ["zsh", "zsh -f", `${zshSetup}; eval "$(app --completion zsh)"`],
  ["zsh, from fpath", "zsh -f", `app --completion zsh >_app; fpath=($PWD $fpath); ${zshSetup}`],
]) {
  testWith("script", command.split(" ")[0])(`Tab completes in ${name}`, async () => {
    writeFileSync(join(fixture.folder, "notes.txt"), "");
    const { waitFor, type, closed } = terminal(`exec ${command}`, { PS1: "ready> " });
    await waitFor("ready> ");
    type(`${setup}; echo set''up\r`);
    await waitFor("setup");
    for (const [keys] of cases) {
      await waitFor("ready> ");
      type(`${keys}\r`);
      await waitFor("|end");
    }
    await waitFor("ready> ");
    type("exit\r");
    expect((await closed).stdout.match(/got .*\|end/g)).toEqual(cases.map(([, got]) => `got ${got}|end`));
    expect(existsSync(join(fixture.folder, "ran"))).toBe(false);
  });
}
