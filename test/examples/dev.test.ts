import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { commands } from "../../examples/bot/commands.js";
import { root, scratchFolder, tsx } from "../support/process.js";

test("npm start has a command for every file that npm run dev loads", () => {
  const files = readdirSync(join(root, "examples/bot/commands")).filter((name) => !name.startsWith("_"));
  expect(
    commands
      .list()
      .map(({ name }) => `${name}.ts`)
      .sort(),
  ).toEqual([...files, "help.ts"].sort());
});

test("the dev bot takes an edit, survives a bad one, keeps its notes, and ends with its input", async () => {
  const folder = scratchFolder("dev");
  cpSync(join(root, "examples/bot"), folder, { recursive: true });
  const child = spawn(process.execPath, [...tsx.args, join(folder, "dev.ts")], {
    cwd: root,
    env: { ...process.env, ...tsx.env },
    timeout: 55_000,
  });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  const shows = async (text) => {
    while (!output.includes(text) && child.exitCode === null && !child.killed) await sleep(10);
    expect(output).toContain(text);
    output = "";
  };
  const file = join(folder, "commands/note.ts");
  const source = readFileSync(file, "utf8");

  try {
    child.stdin.write("!note add milk\n");
    await shows("Saved as note 1.\n");
    writeFileSync(file, source.replace("description", "descripton"));
    await shows('note.ts: TypeError: Command "note": "descripton" is not known');
    child.stdin.write("!note add eggs\n");
    await shows("Saved as note 2.\n");
    writeFileSync(file, source.replace("Saved as", "Kept as"));
    await shows("Reloaded note.ts.\n");
    child.stdin.end("!note add tea\n");
    expect([await closed, output]).toEqual([[0, null], "Kept as note 3.\n"]);
  } finally {
    child.kill();
    await closed;
    rmSync(folder, { recursive: true });
  }
});
