import { spawn } from "node:child_process";
import { once } from "node:events";
import { startTwitch, TOKEN, until } from "../extensions/twitch/stand-in.js";
import { root, runTs, tsx } from "../support/process.js";

const main = "examples/twitch/main.ts";
let twitch;
let env;

beforeEach(async () => {
  twitch = await startTwitch();
  env = {
    TWURPLE_MOCK_API_PORT: String(twitch.port),
    TWITCH_TOKEN: `oauth:${TOKEN}`,
    TWITCH_CLIENT_ID: "app",
    TWITCH_CHANNELS: "#Main, other",
    OWNER_ID: "100",
  };
});
afterEach(() => twitch.close());

test("it runs the commands of the REPL bot, and ends on Ctrl-C", async () => {
  const child = spawn(process.execPath, [...tsx.args, main], {
    cwd: root,
    env: { ...process.env, ...tsx.env, ...env },
  });
  const ended = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  try {
    await until(() => output.includes("Joined #main") && output.includes("Joined #other"));
    for (const [index, line] of ["!add 2 3", "!ban bob", "!help"].entries()) {
      twitch.write(line);
      await until(() => twitch.said.length > index);
    }
    twitch.write("!ban bob", { channel: "other", "user-id": "100" });
    await until(() => twitch.said.length === 4);
    child.kill("SIGINT");
    expect(await ended).toEqual([0, null]);
  } finally {
    child.kill("SIGKILL");
  }
  expect(twitch.said.map(({ text }) => text)).toEqual([
    "5",
    "Owners only.",
    expect.stringMatching(/^Commands: +!add - Adds two numbers\. .* explains one command\.$/),
    "Banned bob for 7 days.",
  ]);
  expect(twitch.faults).toEqual([]);
});

test.each(["TWITCH_TOKEN", "TWITCH_CLIENT_ID", "TWITCH_CHANNELS"])("without %s it says so", async (name) => {
  expect(await runTs(main, [], { env: { ...env, [name]: "" } })).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(new RegExp(`^Set ${name} to .*\\n$`)),
  });
});

test("with a token that Twitch refuses it says so, and does not print it", async () => {
  const { status, stdout, stderr } = await runTs(main, [], { env: { ...env, TWITCH_TOKEN: "stale-token" } });
  expect([status, stderr]).toEqual([1, expect.stringContaining("TWITCH_TOKEN could not be used")]);
  expect(stdout + stderr).not.toContain("stale-token");
});
