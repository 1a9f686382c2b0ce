// Lays the compiler's declarations out for both module systems.
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ESM_ONLY_IMPORT = /^import (?:type )?(\{[^}]*\} from "(?:lowdb|@twurple\/chat)");/gm;

/**
 * The root entry's types exist once, as CommonJS, because they are branded: two copies would not fit each other in a
 * program that both imports and requires. An extension's exist twice, so that each names the matching types of its peer.
 */
export function layOutDeclarations(dist) {
  const cjs = join(dist, "cjs");
  rmSync(join(dist, "init"), { recursive: true });
  mkdirSync(cjs);
  for (const name of ["index.d.ts", "core", "builtin"]) renameSync(join(dist, name), join(cjs, name));
  for (const name of ["extensions", "shared"]) cpSync(join(dist, name), join(cjs, name), { recursive: true });
  writeFileSync(join(dist, "index.d.ts"), 'export * from "./cjs/index.js";\n');
  writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs" }\n');

  for (const name of readdirSync(cjs, { recursive: true }).filter((each) => each.endsWith(".d.ts"))) {
    const text = readFileSync(join(cjs, name), "utf8");
    writeFileSync(
      join(cjs, name),
      text.replace(ESM_ONLY_IMPORT, 'import type $1 with { "resolution-mode": "import" };'),
    );
  }
}
