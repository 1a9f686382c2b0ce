import { describeResult } from "pipecmd";
import { CommandHandler } from "pipecmd/handler";
import { summary } from "../../support/bot.js";

const NONE = "commandNotFound";
const command = (name, output = name, aliases = []) => ({ name, aliases, run: () => output });

function setUp() {
  const handler: any = new CommandHandler({ log: { info() {}, error() {} } });
  handler.addCommand(command("ping", "pong", ["p"]));
  const outcomes = (...lines) => Promise.all(lines.map(async (line) => summary(await handler.run(line))));
  return { handler, outcomes };
}

describe("Aliases", () => {
  test("set adds or redirects an alias, in any case; delete and clear remove", async () => {
    const { handler, outcomes } = setUp();
    handler.addCommand(command("other")).Aliases.set("Größe", "PING").set("p", "other");
    expect(await outcomes("GRÖSSE", "p")).toEqual(["pong", "other"]);
    handler.Aliases.delete("p");
    expect(await outcomes("größe", "p")).toEqual(["pong", NONE]);
    handler.Aliases.clear();
    expect(await outcomes("größe", "ping")).toEqual([NONE, "pong"]);
  });

  test("one that the bot set is taken, outlives a reload, and goes with its command", async () => {
    const { handler, outcomes } = setUp();
    handler.Aliases.set("pp", "ping");
    expect(() => handler.addCommand(command("PP"))).toThrow('the name "PP" is taken by the command "ping"');
    handler.addCommand(command("ping", "new"));
    expect(await outcomes("pp", "p")).toEqual(["new", NONE]);
    expect([handler.removeCommand("pp"), handler.Aliases.size]).toEqual([true, 0]);
  });

  test("one that leads nowhere is an error until its command comes", async () => {
    const { handler, outcomes } = setUp();
    handler.Aliases.set("l", "late");
    expect((await outcomes("l"))[0].message).toMatch('Alias "l": Commands has no "late"');
    handler.addCommand(command("late"));
    expect(await outcomes("l")).toEqual(["late"]);
  });

  test("suggestions follow it", async () => {
    const { handler } = setUp();
    handler.Aliases.set("latency", "ping");
    expect(await describeResult(await handler.run("latancy"))).toMatch("Did you mean latency?");
    handler.Aliases.delete("latency");
    expect(await describeResult(await handler.run("latancy"))).toBe('There is no command "latancy".');
  });
});

describe("Commands.set under another key", () => {
  test("gives a command a second name, and removeCommand takes both", async () => {
    const { handler, outcomes } = setUp();
    const ping = handler.Commands.get("ping");
    expect(handler.Commands.set("pp", ping).get("pp")).toBe(ping);
    expect(await outcomes("pp", "ping", "p")).toEqual(["pong", "pong", "pong"]);
    handler.Commands.delete("pp");
    expect(await outcomes("pp", "ping", "p")).toEqual([NONE, "pong", "pong"]);
    handler.Commands.set("pp", ping);
    handler.removeCommand("ping");
    expect(await outcomes("pp", "ping", "p")).toEqual([NONE, NONE, NONE]);
  });

  test("replaces the command there, and leaves the one that it copies", async () => {
    const { handler, outcomes } = setUp();
    handler.Commands.set("pp", { ...handler.Commands.get("ping"), run: () => "copy" });
    expect(await outcomes("pp", "ping", "p")).toEqual(["copy", "pong", "pong"]);
    handler.Commands.set("ping", command("disabled"));
    expect(await outcomes("ping")).toEqual(["disabled"]);
  });

  test("leaves a new command its own name and aliases, and refuses a key that cannot be typed", async () => {
    const { handler, outcomes } = setUp();
    handler.Commands.set("a.js", command("a", "old", ["x"])).set("a.js", command("a", "new", ["y"]));
    expect(await outcomes("a", "x", "y")).toEqual(["new", NONE, "new"]);
    expect(() => handler.Commands.set("a b", command("b"))).toThrow("its key in Commands must be one word");
  });
});

describe("an assigned map", () => {
  test("is the one that is read and written, whenever it changes", async () => {
    const { handler, outcomes } = setUp();
    const { Commands: former } = handler;
    const [commands, aliases] = [new Map(), new Map()];
    Object.assign(handler, { Commands: commands, Aliases: aliases });
    former.set("stray", command("stray", "stray", ["s"]));
    expect(await outcomes("ping", "p", "stray", "s")).toEqual([NONE, NONE, NONE, NONE]);
    commands.set("Own", { name: "own", run: () => "own" });
    aliases.set("O", "Own");
    handler.addCommand(command("added", "added", ["a"]));
    expect(await outcomes("own", "o", "a")).toEqual(["own", "own", "added"]);
    expect([...commands.keys(), ...aliases.keys()]).toEqual(["Own", "added", "O", "a"]);
    commands.delete("Own");
    expect(await outcomes("own")).toEqual([NONE]);
  });

  test("has its commands checked and guarded like any", async () => {
    const { handler, outcomes } = setUp();
    handler.Commands = new Map<string, object>([
      ["guarded", { ...command("guarded"), checks: [() => false] }],
      ["loose", { ...command("loose"), checks: () => false }],
    ]);
    const [guarded, loose] = await outcomes("guarded", "loose");
    expect([guarded, loose.message]).toEqual([
      "failedChecks",
      expect.stringMatching("checks must be a list"),
    ]);
  });

  test("may be another handler's", async () => {
    const { handler } = setUp();
    const second = Object.assign(new CommandHandler(), {
      Commands: handler.Commands,
      Aliases: handler.Aliases,
    });
    second.addCommand(command("Two", "two", ["T"]));
    handler.addCommand(command("One", "one", ["O"]));
    expect([summary(await handler.run("t")), summary(await second.run("o"))]).toEqual(["two", "one"]);
  });

  test.each(["Commands", "Aliases"])("%s that is no map is a clear error", async (field) => {
    const { handler, outcomes } = setUp();
    handler[field] = {};
    expect((await outcomes("p"))[0].message).toMatch(`${field} must be a Map`);
  });
});
