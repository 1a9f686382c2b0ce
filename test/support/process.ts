import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A new folder inside the project, from which its dependencies resolve. The caller removes it. */
export function scratchFolder(name) {
  mkdirSync(join(root, ".tmp"), { recursive: true });
  return mkdtempSync(join(root, ".tmp", `${name}-`));
}

/** Runs a program to its end. */
export function run(command, args, { input = "", cwd = root, env = {}, timeout = 120_000 } = {}) {
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, timeout });
    let stdout = "";
    let stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
    child.on("error", reject).on("close", (status) => resolve({ status, stdout, stderr }));
    // A program may exit without reading its input.
    child.stdin.on("error", () => undefined).end(input);
  });
}

/** The arguments and environment with which Node runs a TypeScript file, with "pipecmd" resolved to src/. */
export const tsx = {
  args: ["--import", "tsx"],
  env: { TSX_TSCONFIG_PATH: join(root, "tsconfig.json") },
};

export function runTs(file, args = [], options: Parameters<typeof run>[2] = {}) {
  return run(process.execPath, [...tsx.args, file, ...args], {
    ...options,
    env: { ...tsx.env, ...options.env },
  });
}

/** Runs `tsc` on a project, and lists the errors. */
export const compile = (project) =>
  errorsFrom(join(root, "node_modules/typescript/bin/tsc"), ["-p", project, "--pretty", "false"]);

/** Lists the type errors of projects that import src/. It takes half the time of `compile`, which checks src/ too. */
export const typeErrors = (...projects) => errorsFrom(join(root, "test/support/type-errors.js"), projects);

async function errorsFrom(compiler, args) {
  const { stdout, stderr, status } = await run(process.execPath, [compiler, ...args], { timeout: 280_000 });
  const errors = stdout
    .split(/^(?=\S)/m)
    .filter(Boolean)
    .map((text) => {
      const [, file = "", line = 0] = /^(.+?)\((\d+),\d+\)/.exec(text) ?? [];
      return { file, line: Number(line), text };
    });
  if (status !== 0 && !errors.length) throw new Error(`The compiler ended with ${status}: ${stderr}`);
  return errors;
}
