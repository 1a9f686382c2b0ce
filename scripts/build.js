// Builds a clean dist/: declarations file by file, and each entry as one module, which loads several times faster.
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { rollup } from "rollup";
import { lazyStringWidth } from "./lazy-string-width.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
rmSync(dist, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

const entries = [
  join(dist, "index.js"),
  ...readdirSync(join(dist, "extensions")).map((name) => join(dist, "extensions", name, "index.js")),
];
const plugins = [await lazyStringWidth(root)];

/** Packages and other entries stay imports. */
function isExternal(id, importer) {
  if (id === "string-width") return false;
  return id.startsWith(".") ? entries.includes(resolve(dirname(importer), id)) : !isAbsolute(id);
}

const bundles = await Promise.all(entries.map((input) => rollup({ input, plugins, external: isExternal })));
for (const name of readdirSync(dist, { recursive: true })) if (name.endsWith(".js")) rmSync(join(dist, name));
for (const [index, bundle] of bundles.entries()) {
  await bundle.write({ dir: dirname(entries[index]), format: "es", chunkFileNames: "[name].js" });
}
