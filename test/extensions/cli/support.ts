import { rmSync, writeFileSync } from "node:fs";
import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";
import { createRegistry } from "pipecmd";
import { createCli } from "pipecmd/cli";
import { runCommand } from "pipecmd/testing";
import { root, scratchFolder } from "../../support/process.js";

/** A program named `app`, as a function that runs it and joins what it wrote. */
export function app(specs, options: any = {}) {
  const commands = createRegistry<any>().add(...specs);
  const pipeline = options.pipeline?.(commands);
  const cli = createCli({ name: "app", version: "1.2.3", commands, ...options, pipeline });
  return async (line, world?) => {
    const argv = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
    const { exitCode, stdout, stderr } = await runCommand(cli, argv, world);
    return { exitCode, stdout: stdout.join(""), stderr: stderr.join("") };
  };
}

/** The result of a success that printed this value as JSON. */
export const printed = (value) => ({ exitCode: 0, stdout: `${JSON.stringify(value)}\n`, stderr: "" });

/** Builds fixture.ts into an executable `app`, which starts much faster than it would through tsx. */
export function useFixture() {
  const fixture = { folder: "", path: "", env: {} as any };
  beforeAll(async () => {
    const folder = (fixture.folder = scratchFolder("cli"));
    await build({
      entryPoints: [join(root, "test/extensions/cli/fixture.ts")],
      tsconfig: join(root, "tsconfig.json"),
      external: ["@clack/prompts", "string-width"],
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      outdir: folder,
    });
    fixture.path = join(folder, "app");
    const launcher = `#!/bin/sh\nexec "${process.execPath}" "${join(folder, "fixture.js")}" "$@"\n`;
    writeFileSync(fixture.path, launcher, { mode: 0o755 });
    const PATH = `${folder}:${process.env.PATH}`;
    fixture.env = { PATH, HOME: folder, TERM: "xterm-256color", LANG: "C.UTF-8", SHELL: "/bin/sh" };
  });
  afterEach(async () => {
    for (const { child, closed } of running.splice(0)) {
      child.kill("SIGKILL");
      await closed;
    }
  });
  afterAll(() => rmSync(fixture.folder, { recursive: true }));

  const running = [];
  /** Starts a process whose stdin stays open. */
  function start(command, args, env = {}) {
    const child = spawn(command, args, { cwd: fixture.folder, env: { ...fixture.env, ...env } });
    const seen = { stdout: "", stderr: "" };
    let from = 0;
    child.stdin.on("error", () => undefined);
    for (const name of ["stdout", "stderr"])
      child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
    const closed = new Promise<any>((resolve) => child.on("close", (status) => resolve({ status, ...seen })));
    /** Waits for text on stdout, after what was last waited for. */
    const waitFor = (text) =>
      new Promise<void>((resolve, reject) => {
        const look = () => {
          const index = seen.stdout.indexOf(text, from);
          if (index < 0) return;
          from = index + text.length;
          child.stdout.off("data", look);
          resolve();
        };
        child.stdout.on("data", look);
        void closed.then(() => reject(new Error(`Ended before "${text}": ${JSON.stringify(seen)}`)));
        look();
      });
    running.push({ child, closed });
    return { child, closed, waitFor, type: (keys) => child.stdin.write(keys) };
  }
  const terminal = (line, env?) =>
    start("script", ["-qefc", `stty cols 40 rows 30; ${line}`, "/dev/null"], env);
  return { fixture, start, terminal };
}

/** `test`, or `test.skip` with a message where a tool is missing. In CI a missing tool fails the test. */
export function testWith(...tools) {
  const missing = tools.filter((tool) => spawnSync(tool, ["--version"]).status !== 0);
  if (!missing.length || process.env.CI === "true") return test;
  process.stderr.write(
    `Skipping command-line tests that need ${missing.join(" and ")}, which is not installed.\n`,
  );
  return test.skip;
}
