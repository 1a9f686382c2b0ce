import { esm, useProjects } from "../loader/project.js";

const inProject = useProjects();

test("adds ./commands by default, in every module style, and removes it again", async () => {
  const files = {
    "commands/a.js": 'export default { name: "a", desc: "A.", args: ["number"], run: (ctx, [n]) => n + 1 };',
    "commands/more/b.js": 'export const name = "b"; export function run() { return this.name; }',
    "commands/more/c.cjs": 'exports.help = { name: "c" }; exports.run = () => "c";',
  };
  const result = await inProject(files, async ({ CommandHandler }) => {
    const handler = new CommandHandler().addCommand({ name: "own", run() {} });
    handler.transformCommand = (old) => (old.help ? { ...old, ...old.help } : old);
    const outputs = [(await handler.addCommands()) === handler, handler.Commands.get("a").desc];
    for (const line of ["a 1", "b", "c"]) outputs.push((await handler.run(line)).data.output);
    outputs.push(handler.removeCommands(new URL("commands/", import.meta.url)), handler.removeCommands());
    return [...outputs, [...handler.Commands.keys()], (await handler.run("b")).type];
  });
  expect(result).toEqual([true, "A.", 2, "b", "c", true, false, ["own"], "cancelled"]);
});

test("adding a folder again reloads it, and a bad file leaves the old commands", async () => {
  const files = { "cmds/a.js": esm("a", "old"), "cmds/b.js": esm("b") };
  const scenario = async ({ CommandHandler, write, fs }, { next }) => {
    const handler = await new CommandHandler().registerCommands("cmds");
    const state = async () => [(await handler.run("a")).data.output, ...handler.Commands.keys()];
    write("cmds/a.js", next);
    write("cmds/b.js", 'export default { name: "b" };');
    const message = await handler.registerCommands("cmds").catch(({ message }) => message);
    const kept = await state();
    fs.rmSync("cmds/b.js");
    await handler.registerCommands("./cmds");
    return [message, kept, await state()];
  };
  expect(await inProject(files, scenario, { data: { next: esm("a", "new") } })).toEqual([
    expect.stringMatching(/b\.js: .*run must be a function/),
    ["old", "a", "b"],
    ["new", "a"],
  ]);
});
