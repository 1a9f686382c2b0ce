// Each of the plain stages alone, with only the fields that it needs.
import { jest } from "@jest/globals";
import {
  ArgParser,
  cancel,
  Checks,
  CommandResolver,
  createPipeline,
  createRegistry,
  Executor,
  fail,
  Inspect,
  MultiPrefix,
  Prefix,
  provide,
  SplitString,
  Static,
} from "pipecmd";
import { runMiddleware } from "pipecmd/testing";
import { botWith, echo, summary } from "../../support/bot.js";

const alone = async (stage, ctx): Promise<any> => (await runMiddleware(stage, ctx)).data;
const command = (spec) =>
  createRegistry<any>()
    .add({ name: "c", run: echo, ...spec })
    .get("c");

describe("Prefix and MultiPrefix", () => {
  test("take off the longest prefix, as literal text", async () => {
    expect(await alone(MultiPrefix({ prefixes: ["!", "!!"] }), { input: "!!say x" })).toEqual({
      prefix: "!!",
      input: "say x",
    });
    expect((await alone(Prefix({ prefix: "." }), { input: "xsay" })).reason).toEqual({ code: "noPrefix" });
    expect(await alone(Prefix({ prefix: "" }), { input: "say" })).toEqual({ prefix: "", input: "say" });
  });

  test("ask functions of the context, sync or async", async () => {
    const stage = MultiPrefix<any>({ prefixes: ["?", async (ctx) => ctx.own, () => ["?!"]] });
    expect((await alone(stage, { input: "??a", own: "??" })).prefix).toBe("??");
    expect((await alone(stage, { input: "?!a" })).prefix).toBe("?!");
    expect((await alone(Prefix({ prefix: () => undefined }), { input: "undefined" })).reason.code).toBe(
      "noPrefix",
    );
    expect((await alone(stage, { input: "a", own: 1 })).error.message).toMatch(/must return a string/);
  });

  test("let an invocation through, with the adapter's prefix", async () => {
    expect(
      (await alone(Prefix({ prefix: "!" }), { input: "", prefix: "/", invocation: { path: ["a"] } })).prefix,
    ).toBe("/");
  });

  test("leave the context alone when a middleware calls them with its own run", async () => {
    const peek = (ctx, run) => provide({ seen: Prefix({ prefix: "!" })(ctx, run) });
    expect(await alone(peek, { input: "!a" })).toEqual({
      input: "!a",
      seen: { type: "success", data: { prefix: "!", input: "a" } },
    });
  });

  test("can be called as a plain function", () => {
    expect(Prefix({ prefix: "!" })({ input: "!a" })).toEqual({
      type: "success",
      data: { prefix: "!", input: "a" },
    });
  });
});

test("SplitString splits off the first word, up to its limit", async () => {
  expect(await alone(SplitString(), { input: " add  2  3 " })).toMatchObject({
    commandName: "add",
    commandArgs: "2  3",
  });
  expect(await alone(SplitString(), { input: " \u200b " })).toMatchObject({
    commandName: "",
    commandArgs: "",
  });
  expect((await alone(SplitString({ maxLength: 3 }), { input: "abc" })).commandName).toBe("abc");
  expect((await alone(SplitString({ maxLength: 3 }), { input: "abcd" })).reason).toEqual({
    code: "inputTooLong",
    maxLength: 3,
  });
});

test("CommandResolver finds the command, or cancels with plain data", async () => {
  const commands = createRegistry().add({ name: "a", subcommands: { b: { run: echo } } });
  const resolve = (commandName, commandArgs) =>
    alone(CommandResolver(commands), { commandName, commandArgs });
  expect(await resolve("a", "b c")).toMatchObject({
    rootCommand: { name: "a" },
    targetCommand: { name: "b" },
    commandArgs: "c",
  });
  expect((await resolve("x", "")).reason).toEqual({ code: "commandNotFound", name: "x" });
  expect((await resolve("a", "x y")).reason).toEqual({ code: "subcommandRequired", path: ["a"], given: "x" });
});

test("ArgParser provides args and unknowns", async () => {
  expect(
    await alone(ArgParser(), { targetCommand: command({ args: "<n:int>" }), commandArgs: "1 \u034f" }),
  ).toMatchObject({ args: { n: 1 }, unknowns: [] });
});

describe("Checks", () => {
  const check = (...checks) =>
    runMiddleware(Checks(), { commandPath: [command({ checks })], args: { n: 1 } });

  test.each([[true], [{ pass: true }], [Promise.resolve(true)]])("%j passes", async (verdict) => {
    expect((await check(() => verdict)).type).toBe("success");
  });

  test.each([[false], [undefined], [1], ["true"], [{}], [{ pass: 1 }], [[true]], [Promise.resolve(false)]])(
    "%j does not pass",
    async (verdict) => {
      expect(summary(await check(() => verdict))).toBe("failedChecks");
    },
  );

  test("collects all failures of a command, with their details", async () => {
    const { data }: any = await check(
      () => false,
      () => true,
      async (ctx, { n }) => ({ pass: false, message: "No.", n }),
    );
    expect(data.reason.checks).toEqual([{ pass: false }, { pass: false, message: "No.", n: 1 }]);
  });

  test("a throw is an error", async () => {
    expect(summary(await check(() => Promise.reject(new Error("down")))).message).toBe("down");
  });

  test("a failing ancestor ends it", async () => {
    const own = jest.fn(() => true);
    expect(
      await botWith([
        { name: "a", checks: [() => false], subcommands: { b: { checks: [own], run: echo } } },
      ]).outcome("!a b"),
    ).toBe("failedChecks");
    expect(own).not.toHaveBeenCalled();
  });
});

test.each([
  ["text", "text"],
  [false, false],
  [undefined, undefined],
  [cancel("no"), "no"],
  [fail("bad"), new Error("bad", { cause: "bad" })],
])("Executor turns a run that returns %j into %j", async (returned, expected) => {
  for (const run of [() => returned, async () => returned]) {
    expect(summary(await runMiddleware(Executor(), { targetCommand: command({ run }) }))).toEqual(expected);
  }
});

test("Static adds its fields to every run", async () => {
  expect(await alone(Static({ a: 1 }), { b: 2 })).toEqual({ a: 1, b: 2 });
});

test("Inspect shows a snapshot that later stages do not change", async () => {
  const logged = jest.spyOn(console, "log").mockImplementation(() => undefined);
  await createPipeline<object>()
    .pipe(Static({ a: 1 }))
    .pipe(Inspect())
    .pipe(() => provide({ a: 2 }))
    .execute({});
  expect(logged.mock.calls).toEqual([[{ a: 1 }]]);
  logged.mockRestore();
});

test.each([
  [() => Prefix("!" as any), "expected an object with prefix"],
  [() => Prefix({} as any), "a prefix is a string"],
  [() => MultiPrefix({ prefixes: [] }), "a prefix is a string"],
  [() => SplitString({ maxLength: NaN }), "maxLength must be"],
  [() => CommandResolver([] as any), "createRegistry()"],
  [() => Static(1 as any), "an object of fields"],
  [() => Inspect(1 as any), "must be a function"],
])("mistake %# throws at construction", (make, message) => {
  expect(make).toThrow(message);
});

test.each([
  [CommandResolver(createRegistry()), "SplitString()"],
  [ArgParser(), "CommandResolver(registry)"],
  [Checks(), "CommandResolver(registry)"],
  [Executor(), "CommandResolver(registry)"],
])("without types, stage %# names the one that must come before it", async (stage, fix) => {
  expect((await alone(stage, { input: "a" })).error.message).toContain(fix);
});
