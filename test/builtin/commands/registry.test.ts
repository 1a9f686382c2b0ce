import { arg, createPipeline, createRegistry, defineCommand, fail, proceed, provide, cancel } from "pipecmd";
import { botWith, echo } from "../../support/bot.js";

const run = () => "ran";

test("get finds names and aliases in any case; remove frees them all", () => {
  const commands = createRegistry().add(
    { name: "Ban", aliases: ["kick"], meta: { a: 1 }, run },
    defineCommand({ name: "b", run }),
  );
  expect(commands.get("KICK")).toMatchObject({ name: "Ban", meta: { a: 1 } });
  expect([commands.remove("kick"), commands.remove("ban"), commands.get("ban")]).toEqual([
    true,
    false,
    undefined,
  ]);
  expect(
    commands
      .add({ name: "kick", run })
      .list()
      .map(({ name }) => name),
  ).toEqual(["b", "kick"]);
});

test.each([
  [{ name: "TAKEN", run }, 'the name "TAKEN" is taken by the command "taken"'],
  [{ aliases: ["fresh"], run }, 'the alias "fresh" is taken'],
  [{ args: "[a] <b>", run }, "args.b is required, so it must come before the optional args.a"],
  [{ args: "<a>... <b>", run }, "args.a takes all that is left, so it must be last"],
  [{ args: "<a> <a>", run }, "args.a has the name of another"],
  [{ args: "<a]", run }, 'cannot read "<a]"'],
  [{ args: "<a:constructor>", run }, 'the type "constructor" in args is not known'],
  [{ args: { a: arg.string }, run }, "args.a must be an argument type"],
  [{ args: "<__proto__>", run }, "the name of args.__proto__"],
  [{ args: "<a>", flags: { a: arg.boolean() }, run }, "flags.a has the name of another"],
  [{ flags: { a: arg.boolean(), all: arg.boolean().alias("a") }, run }, "flags.all and flags.a are both"],
  [{ flags: { all: arg.boolean().alias("-a") }, run }, "without dashes"],
  [{ args: { a: arg.string().stdin(), b: arg.string().stdin() }, run }, "only one argument can use stdin()"],
  [{ args: { a: arg.string().variadic().stdin() }, run }, "cannot use stdin()"],
  [{ permission: ["a"], run }, '"permission" is not known'],
  [{ checks: run, run }, "checks must be a list"],
  [{ checks: [undefined], run }, "checks must be a list"],
  [{ permissions: "admin", run }, "permissions must be a list"],
  [{ cooldown: { uses: 0, per: 1 }, run }, "cooldown.uses"],
  [{ cooldown: { uses: 1, per: 1, scope: "server" }, run }, "scope must be"],
  [{ concurrency: {}, run }, "concurrency.max"],
  [{ name: "two words", run }, "one word"],
  [{}, "give it a run function"],
  [{ use: 1, run }, "use must be"],
  [{ subcommands: { a: { aliases: ["b"], run }, b: { run } } }, 'Command "c b": the name "b" is taken'],
  [
    { flags: { env: arg.string() }, subcommands: { a: { flags: { env: arg.string().variadic() }, run } } },
    "flags.env is inherited already",
  ],
  [
    { args: "<n:int>", checks: [run], run, subcommands: { a: { args: "<n>", run } } },
    '"n" has another type in "c"',
  ],
  [{ overloads: [{ args: "<a>" }] }, "overloads[0].run"],
  [{ pattern: "a *", run }, "capture 1 of its pattern has no argument"],
  [{ pattern: "a", args: "<b>", run }, 'captures nothing for the required "b"'],
])("%j is refused, and nothing is added with it", (spec: any, message) => {
  const commands = createRegistry().add({ name: "taken", run });
  const add = () => commands.add({ name: "fresh", run }, { name: "c", ...spec });
  expect(add).toThrow(message);
  expect(add).toThrow(`Command "${spec.name ?? "c"}`);
  expect([commands.list().length, commands.get("fresh")]).toEqual([1, undefined]);
});

test("defineCommand keeps the guards that a class instance inherits", async () => {
  class OwnersOnly {
    get checks() {
      return [() => false];
    }
  }
  const command = defineCommand(Object.assign(new OwnersOnly(), { name: "c", run }));
  expect(await botWith([command]).outcome("!c")).toBe("failedChecks");
});

test("a registry learns type names, and a usage may come in parts", async () => {
  const { commands, outcome } = botWith([]);
  commands
    .withTypes({ big: arg.custom(BigInt as any) })
    .add({ name: "c", args: ["<a:big>", "[b:bool]"], run: echo });
  expect(await outcome("!c 912345678901234567 y")).toEqual({ a: 912345678901234567n, b: true });
});

describe("subcommands", () => {
  const { outcome, send } = botWith([
    {
      name: "cfg",
      flags: { json: arg.boolean() },
      subcommands: {
        role: {
          aliases: ["r"],
          args: "[name]",
          run: echo,
          subcommands: { add: { args: "<n:int>", run: echo } },
        },
      },
    },
  ]);

  test("resolve to any depth, by alias too, and inherit flags", async () => {
    const { data } = (await send("!cfg  R\nADD 3 --json")).result;
    expect(data.output).toEqual({ n: 3, json: true });
    expect([data.rootCommand.name, data.commandPath.map(({ name }) => name), data.commandArgs]).toEqual([
      "cfg",
      ["cfg", "role", "add"],
      "3 --json",
    ]);
  });

  test("leave other words to a parent that runs, and a group needs one", async () => {
    expect(await outcome("!cfg role mod")).toEqual({ name: "mod", json: false });
    expect([await outcome("!cfg"), await outcome("!cfg toString")]).toEqual([
      "subcommandRequired",
      "subcommandRequired",
    ]);
  });
});

describe("use", () => {
  test("runs after the guards, ancestors first, and a wrap in it surrounds run", async () => {
    const order = [];
    const use = createPipeline<any>().wrap(async (ctx, next) => {
      order.push("open");
      await next({ session: ctx.args.token });
      order.push("close");
    });
    const child = {
      checks: [() => order.push("check") > 0],
      use: (ctx) => provide({ length: ctx.session.length }),
      run: (ctx) => (order.push("run"), ctx.length),
    };
    expect(
      await botWith([{ name: "a", flags: { token: arg.string() }, use, subcommands: { b: child } }]).outcome(
        "!a b --token xyz",
      ),
    ).toBe(3);
    expect(order).toEqual(["check", "open", "run", "close"]);
  });

  test("cannot drop the arguments by replacing the context", async () => {
    const { outcome } = botWith([{ name: "a", args: "<n:int>", use: () => ({ db: 1 }), run }]);
    expect((await outcome("!a 1")).message).toContain("return provide(fields)");
  });

  test("can cancel, and a subcommand's recover does not excuse its parent's error", async () => {
    const child = { use: createPipeline<any>().recover(proceed), run };
    const { outcome } = botWith([
      { name: "a", use: () => fail("no login"), subcommands: { b: child } },
      { name: "c", use: () => cancel("nope"), run },
    ]);
    expect([(await outcome("!a b")).message, await outcome("!c")]).toEqual(["no login", "nope"]);
  });
});

describe("overloads", () => {
  const { outcome, reply } = botWith([
    {
      name: "tp",
      overloads: [
        { args: "<x:number> <y:number> <z:number>", run: echo },
        { args: "<slot:int>", run: echo },
        { args: { player: arg.custom(async (text) => text) }, run: echo },
      ],
    },
  ]);

  test("run the first that parses", async () => {
    expect([await outcome("!tp 1 2 3"), await outcome("!tp 4"), await outcome("!tp ada")]).toEqual([
      { x: 1, y: 2, z: 3 },
      { slot: 4 },
      { player: "ada" },
    ]);
    expect(await outcome("", { invocation: { path: ["tp"], options: { player: "4" } } })).toEqual({
      player: "4",
    });
  });

  test("report the closest when none does", async () => {
    expect(await reply("!tp 1 2 up")).toMatch(
      /^z must be a number.*\nUsage: !tp <x:number> <y:number> <z:number>$/,
    );
  });
});
