import { describeResult } from "pipecmd";
import { CommandHandler } from "pipecmd/handler";
import { summary } from "../../support/bot.js";

function handlerWith(args, options = {}): any {
  const log = { info() {}, error() {} };
  return new CommandHandler({ prefix: "!", log, ...options }).addCommand({
    name: "c",
    args,
    run: (_, args) => args,
  });
}
const errorsOf = async (handler, line, ctx?) => (await handler.run(line, ctx)).data.reason.errors;

test.each([
  [["text", "text"], "a b", ["a", "b"]],
  [["who:text", "a: number"], "ada 5", ["ada", 5]],
  [["[text]"], "", [undefined]],
  [["<words:text>..."], 'a  "b" --c', ['a  "b" --c']],
  [["prompt:string..."], "a b", ["a b"]],
  ["<player> <amount:number> [meta]", "ada 5", ["ada", 5, undefined]],
  ["number  bool", "-1.5 t", [-1.5, true]],
  ["", "ignored", []],
  [["text"], "a surplus", ["a"]],
  [["text", "text", "text"], `'red fox' “a b” O'Neil`, ["red fox", "a b", "O'Neil"]],
  [["[text]", "number"], "a 1", ["a", 1]],
  [["2:text", "1:text", "__proto__:text", "constructor:text"], "a b c d", ["a", "b", "c", "d"]],
  [[{ type: "text", rest: true, optional: true }], "", [undefined]],
  [
    [
      { type: "number", optional: true, default: 0 },
      { type: "text", default: null },
    ],
    "",
    [0, null],
  ],
  [[{ type: "text", min: 2, max: 2 }], "ab", ["ab"]],
  [[{ type: "number", min: 1, max: 1, isInt: true }], "1", [1]],
  [[{ type: "bool", acceptNull: true }], "maybe", [null]],
  [[{ type: "bool", acceptNull: true }], "false", [false]],
  [[{ type: "bool", acceptNull: "strict" }], "NULL", [null]],
  [[{ type: "bool", acceptNull: "strict" }], "1", [true]],
])("%j reads %j", async (args, line, values) => {
  expect(await handlerWith(args).run(`!c ${line}`)).toMatchObject({
    type: "success",
    data: { output: values },
  });
});

test.each([
  [["text", "number"], "", ["missingArgument", "missingArgument"]],
  [
    [
      { type: "text", min: 2 },
      { type: "string", max: 1 },
    ],
    "a bc",
    ["tooShort", "tooLong"],
  ],
  [
    [
      { type: "number", min: 1 },
      { type: "number", max: 1 },
    ],
    "0 2",
    ["tooSmall", "tooLarge"],
  ],
  [[{ type: "number", isInt: true }, "number"], "1.5 x", ["notAnInteger", "notANumber"]],
  [
    ["bool", { type: "bool", acceptNull: "strict" }],
    "null maybe",
    ["notABoolean", "handlerNotABooleanOrNull"],
  ],
])("%j refuses %j", async (args, line, codes) => {
  expect((await errorsOf(handlerWith(args), `!c ${line}`)).map(({ code }) => code)).toEqual(codes);
});

test("errors use the argument's own name, in the wording of the catalogue", async () => {
  const args = [
    { type: "bool", name: "on or off", acceptNull: "strict" },
    { type: "number", name: "1st prize" },
  ];
  const messages = async (...given: [any, string, any?]) => (await errorsOf(...given)).map((e) => e.message);
  expect(await errorsOf(handlerWith(args), "!c x")).toMatchObject([
    { name: "on or off", message: 'on or off must be yes, no or null, not "x".', usage: args[0] },
    { name: "1st prize", message: "1st prize is missing.", usage: args[1] },
  ]);
  const catalogue = { missingArgument: "{name} fehlt.", handlerNotABooleanOrNull: "{value}?" };
  expect(await messages(handlerWith(args, { catalogue }), "!c x")).toEqual(["x?", "1st prize fehlt."]);
  expect(await messages(handlerWith(args), "!c x", { catalogue })).toEqual(["x?", "1st prize fehlt."]);
});

test("a default function gets the name, the options and the custom context", async () => {
  const handler = handlerWith([
    { type: "text", name: "who", mine: 1, optional: true, default: (given) => given },
  ]);
  expect(summary(await handler.run("!c", "ctx"))).toMatchObject([
    { name: "who", opts: { mine: 1 }, context: "ctx" },
  ]);
});

describe("registered types", () => {
  const usages = {
    double: { type: "number", max: 10, unit: "m", parse: ({ arg }) => ({ parsed: arg * 2 }) },
    length: {
      type: "double",
      parse: async ({ arg, opts, name, context }) => ({ parsed: [name, arg, opts.unit, context].join() }),
    },
    plain: { parse: () => ({ fail: true, message: "Not today.", code: "CLOSED", until: 9 }) },
    polite: {
      type: "native",
      parse: ({ fail, style, arg }) => fail(`${style.arg(arg)} is unknown`, { id: arg }),
    },
  };

  test("parse from the lowest type up, with the nearest options", async () => {
    const handler = handlerWith(["a:length", { type: "length", unit: "km", max: 50 }], { usages });
    expect(summary(await handler.run("!c 2 20", "ctx"))).toEqual(["a,4,m,ctx", "length,40,km,ctx"]);
    expect(summary(await handler.run("!c 20 x"))).toEqual(["tooLarge", "notANumber"]);
  });

  test("a refusal keeps its message and details; fail() puts the name first", async () => {
    const handler = handlerWith(["plain", "who:polite"], { usages });
    expect(await errorsOf(handler, "!c a b")).toMatchObject([
      { message: "Not today.", code: "CLOSED", until: 9 },
      { message: "who: b is unknown", code: "invalidValue", id: "b" },
    ]);
    expect(await describeResult(await handler.run("!c a b"))).toMatch(
      /^Not today.\nwho: b is unknown\nUsage/,
    );
  });

  test("a default is not parsed, and one use of a type does not change the next", async () => {
    const handler = handlerWith(["first:double", { type: "double", default: 7 }], { usages });
    handler.addCommand({ name: "rest", args: ["x:double..."], run() {} });
    expect(summary(await handler.run("!c 1"))).toEqual([2, 7]);
    expect(handler.prettyPrint({ name: "d", args: ["double"] })).toBe("!d <double>");
  });

  test("a parser that throws or returns nothing is the bot's error, and its text is not shown", async () => {
    const error = new Error("database password");
    const result = await handlerWith([{ type: "text", parse: () => Promise.reject(error) }]).run("!c a");
    expect([summary(result), await describeResult(result)]).toEqual([error, "Sorry, something went wrong."]);
    const silent = await handlerWith([{ type: "text", parse() {} }]).run("!c a");
    expect(summary(silent).message).toMatch("must return { parsed }");
  });

  test("may be registered after the command; until then running it is a clear error", async () => {
    const handler = handlerWith(["n:double"]);
    expect(summary(await handler.run("!c 2")).message).toMatch(
      /"double" in args is not known.*registerUsage/,
    );
    expect(summary(await handler.registerUsages(usages).run("!c 2"))).toEqual([4]);
    expect(summary(await handler.registerUsage("double", { type: "text" }).run("!c 2"))).toEqual(["2"]);
  });

  test("may replace a built-in one, but not be built on themselves", async () => {
    const text = { type: "text", parse: ({ arg }) => ({ parsed: `${arg}!` }) };
    expect(summary(await handlerWith(["text"], { usages: { text } }).run("!c a"))).toEqual(["a!"]);
    expect(() => handlerWith(["a"], { usages: { a: { type: "b" }, b: { type: "a" } } })).toThrow("a → b → a");
    expect(() => handlerWith([]).registerUsage("a", () => 1)).toThrow('The type "a": expected an object');
  });
});

test.each([
  [
    [
      { name: "player", type: "text" },
      { name: "amount", type: "number" },
      { name: "meta", type: "text", optional: true },
    ],
    "!give <player> <amount:number> [meta]",
  ],
  ["<player> <amount:number> [meta]", "!give <player> <amount:number> [meta]"],
  [["text", "text", "[number]", "[my words:string]..."], "!give <text> <text> [number] [my words]..."],
  [undefined, "!give"],
])("prettyPrint writes %j", (args, line) => {
  expect(new CommandHandler({ prefix: "!" }).prettyPrint({ name: "give", args })).toBe(line);
});
