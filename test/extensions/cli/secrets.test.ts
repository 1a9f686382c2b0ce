import { arg, defineCommand } from "pipecmd";
import { runCommand } from "pipecmd/testing";
import { app } from "./support.js";

const run = () => "ran";
const each = app([
  { name: "auth", flags: { token: arg.string().alias("t") }, subcommands: { login: { run } } },
  { name: "deep", run, subcommands: { login: { flags: { token: arg.string() }, run } } },
  { name: "pos", args: { user: arg.string(), password: arg.string() }, run },
  { name: "def", flags: { token: arg.string().default("sekret"), host: arg.string().default("here") }, run },
  {
    name: "asks",
    flags: { pin: arg.integer().env("PIN"), mode: arg.enum(["fast", "slow"]) },
    interactive: () => ({ pin: { kind: "password", message: "Pin" } }),
    run,
  },
]);

test.each([
  "auth login -xsekret",
  "auth login -psekret",
  "auth login --tokensekret",
  "auth login --token:sekret",
  "auth login --token --sekret",
  "auth -tsekret login",
  "auth --token sekret login",
  "-tsekret auth login",
  "deep lgoin --token sekret",
  "auth sekret",
  "auth sekret --help",
  "sekret",
  "pos a -sekret",
  "pos a --sekret",
  "asks --pin sekret",
  "asks --pin 1 --mode x sekret",
])("the error for %j does not show the secret", async (line) => {
  for (const json of [false, true]) {
    const { exitCode, stdout, stderr } = await each(line, { json });
    expect(exitCode).toBe(2);
    expect(stdout + stderr).not.toContain("ekret");
  }
});

test("what interactive() may ask for is not quoted from another source either", async () => {
  expect((await each("asks", { env: { PIN: "sekret" } })).stderr).toMatch(/not "…".*\$PIN/);
});

test.each([
  ["auth login --tokn=sekret", "There is no flag --tokn. Did you mean --token?"],
  ["auth login -x", "There is no flag -x."],
  ["auth login -xsekret", "it may hold a secret"],
  ["asks --mode fsat", "Did you mean fast?"],
])("the error for %j still helps", async (line, message) => {
  expect((await each(line)).stderr).toContain(message);
});

test("help leaves out the default of a secret, and no other", async () => {
  const { stdout } = await each("def --help");
  expect(stdout).toContain("(default: here)");
  expect(stdout).not.toContain("sekret");
});

test("a secret that is read as a short flag with its value attached is not shown", async () => {
  const command = defineCommand({
    name: "login",
    flags: { token: arg.string(), n: arg.integer() },
    run: () => "",
  });
  const { exitCode, stderr } = await runCommand(command, ["-nQsekret"]);
  expect([exitCode, stderr.join("")]).toEqual([2, expect.not.stringContaining("ekret")]);
});
