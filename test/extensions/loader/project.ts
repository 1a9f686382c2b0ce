// Jest has a module system of its own, so loading is tested in real processes.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { root, run, scratchFolder, tsx } from "../../support/process.js";

/** What every scenario is given. Paths are relative to the project, which is the working directory. */
const PRELUDE = `
import * as fs from "node:fs";
import * as path from "node:path";
import * as lib from "../pipecmd.mjs";

const registry = lib.createRegistry();
const bot = lib.createPipeline().pipe(lib.SplitString()).pipe(lib.CommandResolver(registry))
  .pipe(lib.ArgParser()).pipe(lib.Executor());
const tools = {
  ...lib, fs, registry,
  names: () => registry.list().map(({ name }) => name),
  say: async (input) => {
    const { type, data } = await bot.execute({ input });
    return type === "success" ? data.output : (data.reason?.code ?? data.error.message);
  },
  write(file, text) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  },
  async until(condition) {
    for (const end = Date.now() + 40_000; !(await condition()); ) {
      if (Date.now() > end) throw new Error("Never true: " + condition);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  },
};
`;

/** Sets up a copy of pipecmd that plain Node can load. The function it returns runs a scenario against it. */
export function useProjects() {
  let folder;
  let count = 0;
  beforeAll(() => {
    folder = scratchFolder("loader");
    const entries = ["index", "extensions/loader/index", "extensions/handler/index"];
    buildSync({
      stdin: {
        contents: entries.map((entry) => `export * from "./src/${entry}.ts";`).join(""),
        resolveDir: root,
      },
      outfile: join(folder, "pipecmd.mjs"),
      bundle: true,
      format: "esm",
      platform: "node",
      packages: "external",
    });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** `scenario` is sent as source text, so it sees only its parameters. Resolves to what it returns. */
  return async (files, scenario, { typescript = false, type = "module", data = {} } = {}) => {
    const cwd = join(folder, `project ${count++}`);
    const main = `${PRELUDE}console.log(JSON.stringify(await (${scenario})(tools, ${JSON.stringify(data)})));`;
    const all = { "package.json": JSON.stringify({ type }), "main.mjs": main, ...files };
    for (const [file, content] of Object.entries<any>(all)) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), content);
    }
    const args = [...(typescript ? tsx.args : []), "main.mjs"];
    const { status, stdout, stderr } = await run(process.execPath, args, {
      cwd,
      env: tsx.env,
      timeout: 55_000,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return JSON.parse(stdout);
  };
}

/** The source of a command that answers with `output`. */
export const command = (name, output = name, more = "") =>
  `{ name: "${name}", run: () => "${output}", ${more} }`;
export const esm = (...given: Parameters<typeof command>) => `export default ${command(...given)};`;
export const cjs = (...given: Parameters<typeof command>) => `module.exports = ${command(...given)};`;
export const ts = (...given: Parameters<typeof command>) => `export default ${command(...given)} as object;`;
