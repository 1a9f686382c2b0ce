// The package as a user gets it: packed, and unpacked into a project that has only what package.json asks for.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { compile, root, run } from "./support/process.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.keys(manifest.exports)
  .filter((key) => !key.endsWith(".json"))
  .map((key) => `pipecmd${key.slice(1)}`);
const bin = (name) => join(root, "node_modules/.bin", name);
let project, tarball, installed;

function link(names) {
  for (const name of names) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(project, "node_modules", name), "junction");
  }
}
const node = (...args) => run(process.execPath, args, { cwd: project });

beforeAll(async () => {
  project = mkdtempSync(join(tmpdir(), "pipecmd-user-"));
  installed = join(project, "node_modules/pipecmd");
  expect(await run("npm", ["pack", "--pack-destination", project], { timeout: 280_000 })).toMatchObject({
    status: 0,
  });
  tarball = join(project, `pipecmd-${manifest.version}.tgz`);
  mkdirSync(installed, { recursive: true });
  await run("tar", ["-xzf", tarball, "-C", installed, "--strip-components=1"]);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  link([...Object.keys(manifest.dependencies), "@types/node"]);
}, 300_000);
afterAll(() => rmSync(project, { recursive: true }));

test("every extension is an entry", () => {
  const folders = readdirSync(join(root, "src/extensions")).map((name) => `pipecmd/${name}`);
  expect(entries.toSorted()).toEqual(["pipecmd", ...folders].toSorted());
});

test("the README's bot answers piped input, with no peer installed", async () => {
  writeFileSync(
    join(project, "bot.js"),
    /```ts\n([^]*?)```/
      .exec(readFileSync(join(root, "README.md"), "utf8"))[1]
      .replace(/<ChatContext>|, type ChatContext|type ChatContext,/g, ""),
  );
  expect(await run(process.execPath, ["bot.js"], { cwd: project, input: "!add 2 3\n" })).toEqual({
    status: 0,
    stdout: "5\n",
    stderr: "",
  });
});

test("the root entry imports no package and no node: module", async () => {
  const { metafile } = await build({
    entryPoints: [join(installed, "dist/index.js")],
    bundle: true,
    write: false,
    metafile: true,
    packages: "external",
    format: "esm",
  });
  expect(Object.values(metafile.outputs).flatMap(({ imports }) => imports)).toEqual([]);
});

test("no published file runs @alan404/enum or names simplytyped", () => {
  const files = readdirSync(join(installed, "dist"), { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.[jt]s$/.test(name),
  );
  const naming = (pattern, kind) =>
    files.filter(
      (name) => name.endsWith(kind) && pattern.test(readFileSync(join(installed, "dist", name), "utf8")),
    );
  expect(naming(/@alan404\/enum/, ".d.ts")).not.toEqual([]);
  expect([...naming(/@alan404\/enum/, ".js"), ...naming(/simplytyped/, "")]).toEqual([]);
});

test("the declarations of the root entry are whole, and infer as the source does", async () => {
  writeFileSync(
    join(project, "tsconfig.json"),
    JSON.stringify({
      compilerOptions: {
        strict: true,
        module: "NodeNext",
        target: "ES2022",
        types: ["node"],
        declaration: true,
        outDir: "out",
        rootDir: ".",
      },
      include: ["*.ts"],
    }),
  );
  cpSync(join(root, "examples/bot"), project, { recursive: true });
  writeFileSync(join(project, "plugin.ts"), readFileSync(join(root, "test/types/fixtures/plugin.ts")));
  expect(await compile(project)).toEqual([]);
}, 300_000);

test("every entry loads by import and by require", async () => {
  link(Object.keys(manifest.peerDependencies ?? {}));
  const check = `if (!Object.keys(loaded).length) throw new Error(entry)`;
  const each = `for (const entry of ${JSON.stringify(entries)})`;
  expect(
    await node("--input-type=module", "-e", `${each} { const loaded = await import(entry); ${check} }`),
  ).toMatchObject({ status: 0, stderr: "" });
  expect(
    await node("--input-type=commonjs", "-e", `${each} { const loaded = require(entry); ${check} }`),
  ).toMatchObject({ status: 0, stderr: "" });
});

test("every example compiles against the packed declarations, and can write its own", async () => {
  link([
    "@twurple/auth",
    "@opentelemetry/sdk-trace-base",
    "@opentelemetry/context-async-hooks",
    "@jest/globals",
  ]);
  cpSync(join(root, "examples"), join(project, "examples"), { recursive: true });
  const compilerOptions = { skipLibCheck: true, target: "ES2023" };
  writeFileSync(
    join(project, "examples/tsconfig.json"),
    JSON.stringify({ extends: "../tsconfig.json", compilerOptions, include: ["."] }),
  );
  expect(await compile(join(project, "examples"))).toEqual([]);
}, 300_000);

test("publint passes", async () => {
  expect(await run(bin("publint"), ["run", tarball, "--strict"])).toMatchObject({ status: 0 });
});

test("arethetypeswrong passes", async () => {
  // The package is ESM, which require() loads from Node 20.19 on; the test above shows that it does.
  expect(
    await run(bin("attw"), [tarball, "--profile", "esm-only", "--no-definitely-typed"], { timeout: 280_000 }),
  ).toMatchObject({ status: 0 });
}, 300_000);
