// Compiles src/ into a clean dist/, so that a deleted source file is never published.
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { rollup } from "rollup";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
rmSync(dist, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

// The root entry becomes one module: it loads faster, and calls within a module cost less than calls between two.
const file = join(dist, "index.js");
await (await rollup({ input: file })).write({ file, format: "es" });
for (const name of readdirSync(dist, { recursive: true })) {
  if (/^(core|builtin)\b.*\.js$/.test(name)) rmSync(join(dist, name));
}
