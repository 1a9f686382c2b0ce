// The linter's rules on imports, shown on a small tree of their own.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { run, root, scratchFolder } from "./support/process.js";

test("the linter refuses a cycle of type imports, an import of a higher layer, and one past the root entry", async () => {
  const folder = scratchFolder("lint");
  const files = {
    "src/builtin/args/a.ts": 'import type { B } from "./b.js";',
    "src/builtin/args/b.ts": 'import type { A } from "./a.js";',
    "src/builtin/text/c.ts": 'import type { D } from "../help/d.js";',
    "src/builtin/help/d.ts": 'import type { E } from "../text/e.js";',
    "src/extensions/x/f.ts": 'import type { D } from "../../builtin/help/d.js";',
    "eslint.config.js": `import project from "../../eslint.config.js";
      export default [...project, { files: ["**/*.ts"], languageOptions: { parserOptions: { projectService: false } },
        rules: { "@typescript-eslint/no-floating-promises": "off" } }];`,
  };
  try {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    const { stdout } = await run(join(root, "node_modules/.bin/eslint"), ["src", "--format", "json"], {
      cwd: folder,
    });
    const found = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
      messages
        .filter(({ ruleId }) => ruleId?.startsWith("imports/"))
        .map(({ ruleId }) => `${filePath.slice(-4)} ${ruleId}`),
    );
    expect(found.toSorted()).toEqual([
      "a.ts imports/no-cycle",
      "b.ts imports/no-cycle",
      "c.ts imports/layers",
      "f.ts imports/extension-boundary",
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 180_000);
