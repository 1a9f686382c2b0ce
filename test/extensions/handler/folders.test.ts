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

test("a subclass's registerCommand sees each export once, and may guard, skip or add it itself", async () => {
  const files = Object.fromEntries(
    ["after", "before", "own", "skipped"].map((name) => [`commands/${name}.js`, esm(name)]),
  );
  const result = await inProject(files, async ({ CommandHandler }) => {
    const calls = [];
    class Guarded extends CommandHandler {
      registerCommand(command) {
        calls.push(command.name);
        if (command.name === "before") command.checks = [() => false];
        if (command.name === "own") this.Commands.set("own", command);
        else if (command.name !== "skipped") super.registerCommand(command);
        if (command.name === "after") this.Commands.get("after").checks.push(() => false);
        return this;
      }
      transformCommand(command) {
        calls.push("transform");
        return command;
      }
    }
    const handler = await new (Guarded as any)().addCommands();
    const outcomes = [];
    for (const line of ["after", "before", "own", "skipped"]) {
      const { data } = await handler.run(line);
      outcomes.push(data.output ?? data.reason.code);
    }
    handler.removeCommands();
    return [calls.join(" "), outcomes, handler.Commands.size];
  });
  expect(result).toEqual([
    "after transform before transform own skipped",
    ["failedChecks", "failedChecks", "own", "commandNotFound"],
    0,
  ]);
});

test("one error names every bad file, and nothing is added, replaced or logged", async () => {
  const files = {
    "commands/a.js": esm("a", "new", 'aliases: ["y"]'),
    "commands/b.js": esm("A"),
    "commands/c.js": esm("c", "c", 'aliases: ["z"]'),
    "commands/d.js": "export default {",
  };
  const result = await inProject(files, async ({ CommandHandler }) => {
    const handler = new CommandHandler().addCommand({ name: "a", aliases: ["x"], run: () => "old" });
    handler.addCommand({ name: "z", run() {} });
    const logged = [];
    handler.log = { info: (text) => logged.push(text) };
    const { message } = await handler.addCommands().catch((error) => error);
    const { output } = (await handler.run("X")).data;
    return [
      message.split("\n").slice(1).sort(),
      output,
      [...handler.Commands.keys(), ...handler.Aliases],
      logged,
    ];
  });
  expect(result).toEqual([
    [/b\.js: .*the name "A" is taken/, /c\.js: .*the alias "z" is taken/, /d\.js: SyntaxError/].map(
      (pattern) => expect.stringMatching(pattern),
    ),
    "old",
    ["a", "z", ["x", "a"]],
    [],
  ]);
});

test("a reload keeps the aliases that the bot set, except those of a command that has gone", async () => {
  const files = { "commands/a.js": esm("a"), "commands/b.js": esm("b") };
  const result = await inProject(files, async ({ CommandHandler, fs }) => {
    const handler = await new CommandHandler().addCommands();
    handler.Aliases.set("x", "a").set("y", "b");
    handler.Commands.set("second", handler.Commands.get("b"));
    fs.rmSync("commands/b.js");
    await handler.addCommands();
    return [...handler.Commands.keys(), ...handler.Aliases];
  });
  expect(result).toEqual(["a", ["x", "a"]]);
});

test("an async registerCommand is waited for, with a warning, and its failure names the file", async () => {
  const files = { "commands/a.js": esm("a"), "commands/b.js": esm("b") };
  const result = await inProject(files, async ({ CommandHandler }) => {
    const warnings = [];
    const handler = new CommandHandler({
      log: { info() {}, error() {}, warn: (text) => warnings.push(text) },
    });
    handler.registerCommand = async (command) => {
      await new Promise(setImmediate);
      if (command.name === "b") throw new Error("refused");
      return CommandHandler.prototype.registerCommand.call(handler, command);
    };
    const { message } = await handler.addCommands().catch((error) => error);
    return [message, [...handler.Commands.keys()], warnings];
  });
  expect(result).toEqual([
    expect.stringContaining("b.js: refused"),
    ["a"],
    [expect.stringContaining("registerCommand is async")],
  ]);
});
