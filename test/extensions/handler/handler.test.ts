import { jest } from "@jest/globals";
import { cancel, describeResult } from "pipecmd";
import { CommandHandler } from "pipecmd/handler";
import { gate, summary } from "../../support/bot.js";

const EVENTS = [
  "invalidUsage",
  "failedChecks",
  "commandNotFound",
  "unknownCommand",
  "commandRun",
  "commandError",
];
const echo = { name: "echo", aliases: ["e"], args: "text [number]", run: (...parameters) => parameters };

function setUp(options = {}, ...commands) {
  const handler: any = new CommandHandler({ prefix: "!", ...options });
  const events = [];
  for (const name of EVENTS) handler.on(name, (execution) => events.push([name, execution]));
  commands.forEach(handler.addCommand);
  return { handler, events, outcome: async (...given) => summary(await handler.run(...given)) };
}

afterEach(() => jest.restoreAllMocks());

describe("run", () => {
  test("resolves to the result, whose data is the executor context", async () => {
    const { handler, events } = setUp({}, echo);
    const ctx = { user: 1 };
    const runArgs = [ctx, ["hi", 2]];
    const data = {
      input: "!E hi 2",
      ctx,
      handler,
      name: "e",
      rawArgs: "hi 2",
      command: echo,
      args: ["hi", 2],
    };
    const result = await handler.run("!E hi 2", ctx);
    expect(result).toEqual({ type: "success", data: { ...data, runArgs, output: runArgs } });
    expect(result.data.output[0]).toBe(ctx);
    expect(events).toEqual([["commandRun", result.data]]);
  });

  test("has no prefix by default, and one can be assigned", async () => {
    const handler = new CommandHandler().addCommand({ name: "ping", run: () => "pong" });
    expect(summary(await handler.run("ping"))).toBe("pong");
    handler.prefix = "?";
    expect([summary(await handler.run("ping")), summary(await handler.run("?ping"))]).toEqual([
      "noPrefix",
      "pong",
    ]);
  });

  test("chat, or a bare prefix, raises no event", async () => {
    const { events, outcome } = setUp({}, echo);
    expect([await outcome("hello"), await outcome("!"), events]).toEqual(["noPrefix", "commandNotFound", []]);
  });

  test.each(["...", "..and then", ".?!", ".5", ".5%", ".-_-", ".😀"])(
    "%s is no mistyped command",
    async (line) => {
      const { events, outcome } = setUp({ prefix: "." }, echo);
      expect([await outcome(line), events]).toEqual(["commandNotFound", []]);
    },
  );

  test.each([".ecoh", ".8ball", ".помощь", ".帮助", ".what?"])("%s is a mistyped command", async (line) => {
    const { events, outcome } = setUp({ prefix: "." }, echo);
    await outcome(line);
    expect(events.map(([name]) => name)).toEqual(["commandNotFound", "unknownCommand"]);
  });

  test("a command whose name has no letter still runs", async () => {
    const { outcome } = setUp({ prefix: "." }, { name: "?", aliases: ["8"], run: () => "help" });
    expect([await outcome(".?"), await outcome(".8")]).toEqual(["help", "help"]);
  });

  test("concurrent runs keep their own contexts", async () => {
    const { open, opened } = gate();
    const { outcome } = setUp({}, { ...echo, checks: [() => opened] });
    const runs = [outcome("!echo a", 1), outcome("!echo b", 2)];
    open(true);
    expect(await Promise.all(runs)).toEqual([
      [1, ["a", undefined]],
      [2, ["b", undefined]],
    ]);
  });

  test("buildArguments is an option, can be assigned or overridden, and must give an array", async () => {
    const { handler, outcome } = setUp({ buildArguments: ({ name, args }) => [name, ...args] }, echo);
    expect(await outcome("!echo a 1")).toEqual(["echo", "a", 1]);
    handler.buildArguments = ({ rawArgs }) => [rawArgs];
    expect(await outcome("!echo a 1")).toEqual(["a 1"]);
    handler.buildArguments = ({ args }) => ({ args });
    expect((await outcome("!echo a")).message).toMatch("buildArguments must return an array");
    class Own extends CommandHandler {
      buildArguments() {
        return ["own"];
      }
    }
    expect(summary(await new Own().addCommand(echo).run("echo a"))).toEqual(["own"]);
  });

  test("a command may cancel, and describeResult words any stop", async () => {
    const { handler } = setUp({}, echo, {
      name: "buy",
      run: () => cancel("soldOut", { message: "Sold out." }),
    });
    const worded = async (line) => describeResult(await handler.run(line));
    expect(await worded("!buy")).toBe("Sold out.");
    expect(await worded("!ecoh")).toBe('There is no command "ecoh". Did you mean !echo?');
    expect(await worded("!echo")).toMatch(/^text is missing.\nUsage: !echo <text>/);
  });
});

describe("commands", () => {
  test("keep their identity, their own fields and their this, and gain empty lists", async () => {
    class Count {
      name = "count";
      #count = 0;
      cooldown = "mine";
      run() {
        return ++this.#count;
      }
    }
    const command = new Count();
    const { handler, outcome } = setUp({}, command, Object.freeze({ name: "frozen", run: () => "ice" }));
    expect([await outcome("!count"), await outcome("!count"), await outcome("!frozen")]).toEqual([
      1,
      2,
      "ice",
    ]);
    expect(handler.Commands.get("count")).toBe(command);
    for (const each of handler.Commands.values())
      expect(each).toMatchObject({ aliases: [], args: [], checks: [] });
  });

  test("transformCommand is an option and can be assigned", async () => {
    const { handler, outcome } = setUp({ transformCommand: (old) => ({ name: old.id, run: old.execute }) });
    handler.registerCommand({ id: "a", execute: () => "A" });
    handler.transformCommand = (name) => ({ name, run: () => name });
    handler.addCommand("b");
    expect([await outcome("!a"), await outcome("!b")]).toEqual(["A", "b"]);
  });

  test("a namesake replaces a command, and a clash of aliases changes nothing", async () => {
    const { handler, outcome } = setUp({}, { name: "a", aliases: ["x"], run: () => 1 }, echo);
    handler.addCommand({ name: "A", aliases: ["y"], run: () => 2 });
    expect(() => handler.addCommand({ name: "a", aliases: ["e"], run: () => 3 })).toThrow(
      'the alias "e" is taken by the command "echo"',
    );
    expect([await outcome("!y"), await outcome("!x")]).toEqual([2, "commandNotFound"]);
    expect([[...handler.Commands.keys()], [...handler.Aliases]]).toEqual([
      ["echo", "A"],
      [
        ["e", "echo"],
        ["y", "A"],
      ],
    ]);
  });

  test("are removed by name, alias or object, and through the map", async () => {
    const { handler, outcome } = setUp();
    const { Commands } = handler;
    const remove = (given) => () => handler.removeCommand(given);
    for (const way of [remove("echo"), remove("e"), remove(echo), () => Commands.delete("echo")]) {
      Commands.set("echo", echo);
      expect(await outcome("!e a")).toHaveLength(2);
      expect([way(), way(), Commands.size, await outcome("!e a")]).toEqual([
        true,
        false,
        0,
        "commandNotFound",
      ]);
    }
    Commands.set("echo", echo).clear();
    expect(await outcome("!echo a")).toBe("commandNotFound");
  });

  test.each([
    [undefined, "A command is an object"],
    [{ name: "a" }, 'Command "a": run must be a function'],
    [{ name: "a b", run() {} }, "the name must be one word"],
    [{ name: "a", checks: () => false, run() {} }, "checks must be a list of functions"],
    [{ name: "a", args: { b: 1 }, run() {} }, "args must be a usage string or an array"],
    [{ name: "a", args: ["<text"], run() {} }, 'cannot read "<text"'],
    [{ name: "a", args: [7], run() {} }, "expected an object"],
    [{ name: "a", args: "text... number", run() {} }, "must be last"],
    [{ name: "a", args: [{ type: "number", min: 2, max: 1 }], run() {} }, /Command "a", args.number.*min/],
  ])("%j is refused", (command, message) => {
    const { handler } = setUp();
    expect(() => handler.addCommand(command)).toThrow(message);
    expect(handler.Commands.size).toBe(0);
  });
});

describe("checks", () => {
  test("get the parameters of run, and every failure is reported with its details", async () => {
    const check = jest.fn(() => ({ pass: true }));
    const run = jest.fn();
    const checks = [
      check,
      async () => ({ pass: false, message: "No.", need: 5 }),
      () => undefined,
      () => ({ pass: 1 }),
    ];
    const { events, outcome } = setUp({}, { ...echo, checks, run });
    expect(await outcome("!echo a 1", "ctx")).toBe("failedChecks");
    expect(check.mock.calls).toEqual([["ctx", ["a", 1]]]);
    const failed = [{ pass: false, message: "No.", need: 5 }, { pass: false }, { pass: false }];
    expect(events).toMatchObject([["failedChecks", { ctx: "ctx", checks: failed, failedChecks: failed }]]);
    expect(run).not.toHaveBeenCalled();
  });

  test("contextFirstChecks calls them with the executor context and runArgs", async () => {
    const check = jest.fn(() => true);
    const { handler } = setUp({ contextFirstChecks: true }, { ...echo, checks: [check] });
    const { data } = await handler.run("!echo a 1", "ctx");
    expect(check.mock.calls).toEqual([[data, ["ctx", ["a", 1]]]]);
  });

  test("one that is added to a registered command holds", async () => {
    const { handler, outcome } = setUp({}, { name: "a", run: () => "ran" });
    expect(await outcome("!a")).toBe("ran");
    handler.Commands.get("a").checks.push(() => false);
    expect(await outcome("!a")).toBe("failedChecks");
  });

  test("a type that is registered while they run does not undo them", async () => {
    const check = () => Boolean(handler.registerUsage("late", { type: "text" }));
    const { handler, outcome } = setUp({}, { name: "a", checks: [check], run: () => "ran" });
    expect(await outcome("!a")).toBe("ran");
  });
});

describe("events", () => {
  const error = new Error("boom");
  const broken = { name: "broken", run: () => Promise.reject(error) };

  test("each stop raises its event with the executor context", async () => {
    const { handler, events } = setUp({}, echo, broken);
    for (const line of ["!Nope x", "!echo a b", "!broken"]) await handler.run(line, "ctx");
    expect(events).toMatchObject([
      ["commandNotFound", { input: "!Nope x", ctx: "ctx", name: "nope", rawArgs: "x" }],
      ["unknownCommand", { name: "nope" }],
      ["invalidUsage", { command: echo, errors: [{ code: "notANumber", name: "number" }] }],
      ["commandError", { command: broken, error }],
    ]);
  });

  test("an error that nobody listens for goes to the log, or else to the console", async () => {
    const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
    const log = { info: jest.fn(), error: jest.fn() };
    await new CommandHandler({ log }).addCommand(broken).run("broken");
    expect([log.info.mock.calls, log.error.mock.calls]).toEqual([[["Added the command broken."]], [[error]]]);
    await setUp({}, broken).handler.run("!broken");
    expect(logged).not.toHaveBeenCalled();
    await new CommandHandler().addCommand(broken).run("broken");
    expect(logged.mock.calls).toEqual([[error]]);
  });

  test("run waits for listeners, and their failures are reported instead of rejecting", async () => {
    const log = { info() {}, error: jest.fn() };
    const second = new Error("second");
    const heard = [];
    const handler = new CommandHandler({ log })
      .once("commandNotFound", () => new Promise((_, reject) => setImmediate(reject, error)))
      .on("commandError", (execution) => {
        heard.push(execution.error);
        throw second;
      });
    expect(summary(await handler.run("nope"))).toBe("commandNotFound");
    await handler.run("nope");
    expect([heard, log.error.mock.calls]).toEqual([[error], [[second]]]);
  });

  test("input that is not text is an error, and overlong input is refused", async () => {
    const { outcome } = setUp({}, echo);
    expect((await outcome(undefined)).message).toMatch("`input`, a string");
    expect(await outcome(`!echo ${"a".repeat(70_000)}`)).toBe("inputTooLong");
  });
});

test.each([["!"], [{ prefix: 1 }], [{ log: {} }], [{ buildArguments: [] }], [{ order: "1" }]])(
  "options %j are refused",
  (options) => {
    expect(() => new CommandHandler(options as any)).toThrow("new CommandHandler(): ");
  },
);
