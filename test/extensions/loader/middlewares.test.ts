import { useProjects } from "./project.js";

const inProject = useProjects();
const push = (name) => `(list) => [...list, "${name}"]`;

test("pipes middlewares, arrays and pipelines in file-name order, and names them after their files", async () => {
  const files = {
    "stages/10-ten.js": `export default ${push("ten")};`,
    "stages/2-two.cjs": `module.exports = ${push("two")};`,
    "stages/3-group/1.js": `export default [${push("a")}, function own(list) { return [...list, "b"]; }];`,
    "stages/04-pipeline.js": `import { createPipeline } from "../../pipecmd.mjs"; export default createPipeline(function inner(list) { return [...list, "four"]; });`,
    "stages/_skipped.js": "throw 1;",
  };
  const result = await inProject(files, async ({ loadMiddlewares }) => {
    const names = [];
    const { data } = await (
      await loadMiddlewares("stages")
    ).execute([], { onStage: (e) => names.push(e.name) });
    return [data, names];
  });
  expect(result).toEqual([
    ["two", "a", "b", "four", "ten"],
    ["2-two", "1", "own", "inner", "10-ten"],
  ]);
});

test.each([
  ["js", "export const wrap =", {}],
  ["cjs", "exports.wrap =", {}],
  ["ts", "export const wrap: unknown =", { typescript: true, type: "commonjs" }],
])("an export named wrap in a .%s file surrounds all that follows", async (extension, head, options) => {
  const files = {
    [`stages/1.${extension}`]: `${head} async (_, next) => [...(await next()).data, "after"];`,
    "stages/2.mjs": `export default ${push("inside")};`,
  };
  const scenario = async ({ loadMiddlewares }) =>
    (await (await loadMiddlewares("stages")).pipe((list) => [...list, "piped"]).execute([])).data;
  expect(await inProject(files, scenario, options)).toEqual(["inside", "piped", "after"]);
});

test("names every file that is not a middleware", async () => {
  const files = {
    "stages/1.js": "export default { run() {} };",
    "stages/2.js": "export const other = 1;",
    "stages/3.js": "export default () => 1; export const wrap = () => 1;",
    "stages/4.js": "export default () => 1;",
  };
  const message = await inProject(files, (t) => t.loadMiddlewares("stages").catch(({ message }) => message));
  expect(message).toMatch(
    /3 files.*\n {2}1\.js: .*needs a function.*\n {2}2\.js: .*neither.*\n {2}3\.js: .*both/,
  );
});
