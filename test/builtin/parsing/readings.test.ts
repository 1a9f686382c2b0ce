import { jest } from "@jest/globals";
import fc from "fast-check";
import { arg, cancel, complete, defineCommand, fail, formatUsage } from "pipecmd";
import { runCommand } from "pipecmd/testing";
import { botWith, echo, useWarnings } from "../../support/bot.js";
import { chatWith } from "../questions/bot.js";

useWarnings();
const MINUTE = 60_000;
const parse = (spec, text, ctx?) =>
  botWith([{ name: "c", ...(!spec.overloads && { run: echo }), ...spec }]).outcome(`!c ${text}`, ctx);
const fromShell = (spec, ...argv) => parse(spec, "", { invocation: { path: ["c"], argv } });
const rest = arg.string().rest().optional();
const refused = expect.any(Array);

describe("an optional argument", () => {
  const ban = { args: "<who> [time:duration] [reason]..." };
  const before = (type) => ({ args: { x: type.optional(), rest } });

  test("is skipped for a word that is plainly not of its type", async () => {
    expect(await parse(ban, "bob spamming a lot")).toEqual({
      who: "bob",
      time: undefined,
      reason: "spamming a lot",
    });
    expect(await fromShell(ban, "bob", "spamming")).toEqual({ who: "bob", reason: "spamming" });
    expect(await parse({ args: "[n:int] [on:bool] [at:url] [text]..." }, "hello there")).toEqual({
      text: "hello there",
    });
    expect(await parse({ args: { n: arg.integer().default(7), rest } }, "hi")).toEqual({ n: 7, rest: "hi" });
    expect(await parse(before(arg.enum(["soft", "hard"])), "rude")).toEqual({ rest: "rude" });
  });

  test.each([
    [arg.duration(), "1mo"],
    [arg.duration(), "10"],
    [arg.integer(), "1,500"],
    [arg.integer(), "$5"],
    [arg.integer({ max: 5 }), "9"],
    [arg.enum(["soft", "hard"]), "hrad"],
    [arg.boolean(), "ture"],
    [arg.url(), "example.com"],
    [arg.string({ max: 2 }), "long"],
    [arg.list(arg.integer()), "1,x"],
    [arg.custom(() => Promise.reject(new Error("no such member"))), "alcie"],
  ])("is not skipped for a near miss, or by a type that cannot tell: %#", async (type, word) => {
    expect(await parse(before(type), `${word} spam`)).toEqual(refused);
  });

  test("is not skipped if no later argument takes the word, or an overload takes the line as it stands", async () => {
    expect(await parse({ args: "[n:int] [on:bool]" }, "hello")).toEqual(["notANumber"]);
    const overloads = [
      { args: "[n:int] [text]...", run: () => 1 },
      { args: "<word>", run: () => 2 },
    ];
    expect([await parse({ overloads }, "hi"), await parse({ overloads }, "hi there")]).toEqual([2, 1]);
  });

  test("of a custom type is skipped if that type says so, and nothing is looked up twice", async () => {
    const find = jest.fn((text) => text);
    const colour = arg.custom(() => Promise.reject(new Error("no colour")), {
      resembles: (text) => text.startsWith("#"),
    });
    const spec = { args: { who: arg.custom(find), colour: colour.optional(), rest } };
    expect([await parse(spec, "bob it's"), find.mock.calls.length]).toEqual([
      { who: "bob", rest: "it's" },
      1,
    ]);
    expect(await parse(spec, "bob #zz hi")).toEqual(["invalidValue"]);
  });
});

describe("a duration", () => {
  const remind = { args: "<time:duration> <text>..." };
  test.each([
    ["2h 43m tea", 163, "tea"],
    ["30 minutes tea", 30, "tea"],
    ["1 hour and 5 min tea", 65, "tea"],
    ["2h, 3m tea", 123, "tea"],
    ["1H30M tea", 90, "tea"],
    ["2h 43m", 120, "43m"],
    ["1d 2h 43m", 26 * 60, "43m"],
    ["10m 2 hours of work", 10, "2 hours of work"],
    ["1h 5 apples", 60, "5 apples"],
    ["1h and then", 60, "and then"],
    ['"1h" 5m tea', 60, "5m tea"],
  ])("in %j is %d minutes, before %j", async (text, minutes, left) => {
    expect(await parse(remind, text)).toEqual({ time: minutes * MINUTE, text: left });
  });

  test("spans a shell's words and a flag's value, and leaves a word to a later duration", async () => {
    expect(await fromShell(remind, "2h", "43m", "tea")).toEqual({ time: 163 * MINUTE, text: "tea" });
    expect(await parse({ flags: { for: arg.duration() } }, "--for 1 h 30 min")).toEqual({ for: 90 * MINUTE });
    expect(await parse({ args: "<a:duration> [b:duration]" }, "1h 30m")).toEqual({
      a: 60 * MINUTE,
      b: 30 * MINUTE,
    });
    expect(await parse({ args: "<who> [time:duration] [why]..." }, "bob 2 days spam")).toEqual({
      who: "bob",
      time: 2880 * MINUTE,
      why: "spam",
    });
  });

  test("of several parts in one word may stand before a text that is asked for or filled in", async () => {
    const text = arg.string().prompt({ kind: "input", message: "Of what?" }).env("TEXT");
    const spec = {
      name: "c",
      args: { time: arg.duration(), text },
      run: (ctx, args) => `${args.time} ${args.text}`,
    };
    const { say } = chatWith([spec]);
    await say("!c 1h30m");
    expect(await say("tea")).toBe(`${90 * MINUTE} tea`);
    const { stdout } = await runCommand(defineCommand(spec), ["1h30m"], { env: { TEXT: "tea" } });
    expect(stdout).toEqual([`${90 * MINUTE} tea\n`]);
  });

  test.each(["1M", "1 M", "2w1M", "1M2d"])("%j is refused as minutes or months", async (text) => {
    const { reply } = botWith([{ name: "c", run: () => "ran", args: "<time:duration>..." }]);
    expect(await reply(`!c ${text}`)).toContain("minutes or months?");
  });

  test("means the same however its parts are spaced", async () => {
    const part = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.constantFrom("", " "));
    const units: [string, number][] = [
      ["w", 10_080],
      ["days", 1440],
      ["h", 60],
      ["min", 1],
    ];
    const { outcome } = botWith([{ name: "c", run: echo, ...remind }]);
    await fc.assert(
      fc.asyncProperty(
        fc.subarray(units, { minLength: 1 }),
        fc.array(part, { minLength: 4, maxLength: 4 }),
        async (used, parts) => {
          const text = used.map(([unit], index) => parts[index].join("") + unit).join(" ");
          const minutes = used.reduce((sum, [, size], index) => sum + size * parts[index][0], 0);
          expect(await outcome(`!c ${text} tea time`)).toEqual({ time: minutes * MINUTE, text: "tea time" });
        },
      ),
      { seed: 13, numRuns: 300 },
    );
  });
});

describe("quotes", () => {
  const all = { args: { values: arg.string().variadic() }, run: (ctx, { values }) => values };
  test.each([
    ['"a “b” c" d', ["a “b” c", "d"]],
    ["“a “b”, c”", ["a “b”, c"]],
    ['"say "hi" now"', ['say "hi" now']],
    ["„a „b“ c“", ["a „b“ c"]],
    ["« a b » c", ["a b", "c"]],
    ["«\u202fa « b » c\u202f»", ["a « b » c"]],
    ["»a b« ›c d‹", ["a b", "c d"]],
    ["”a b” ‚c d‘", ["a b", "c d"]],
    ["『a b』 ＂c d＂", ["a b", "c d"]],
    ["「a 「b」 c」", ["a 「b」 c"]],
    ['"a “b" c', ["a “b", "c"]],
    ['"a " "b"', ["a ", "b"]],
    ["《三体》", ["《三体》"]],
  ])("%j is %j", async (text, values) => expect(await parse(all, text)).toEqual(values));

  test.each(["‘a b’ c", "《a b》 c", "「a b」「c」", "「a b」c", '"a b", c'])(
    "%j is two values where nothing else fits",
    async (text) => {
      expect(await parse({ args: "<x> <y>" }, text)).toEqual({ x: "a b", y: "c" });
    },
  );

  test("round a whole rest are dropped for every type but text", async () => {
    const member = arg.custom((text) => (text === "Ada L" ? "found" : Promise.reject(new Error("no"))));
    const json = arg.custom((text) => JSON.parse(text));
    const rows = [
      [member, "“Ada L”", "found"],
      [arg.duration(), '"1 h"', 60 * MINUTE],
      [arg.enum(["a b"]), '"a b"', "a b"],
      [arg.list(arg.string()), '"a, b"', ["a", "b"]],
      [arg.string(), '"a b"', '"a b"'],
      [json, '"12"', "12"],
    ];
    for (const [type, text, x] of rows as any)
      expect(await parse({ args: { x: type.rest() } }, text)).toEqual({ x });
    expect(await parse({ args: { x: member.rest() } }, '"Ada" "L"')).toEqual(refused);
  });
});

describe("flags", () => {
  const ban = {
    args: { who: arg.string(), why: arg.string().rest({ flags: true }) },
    flags: { silent: arg.boolean().alias("s"), days: arg.integer() },
  };
  test.each([
    ["rude --silent", { why: "rude", silent: true }],
    ["so  rude -s --days 3", { why: "so  rude", silent: true, days: 3 }],
    ["used --silent twice", { why: "used --silent twice", silent: false }],
    ["said --loud", { why: "said --loud", silent: false }],
    ['said "a --silent"', { why: 'said "a --silent"', silent: false }],
    ["-- rude --silent", { why: "rude --silent", silent: false }],
  ])("after a rest that opts in: %j", async (text, expected) => {
    expect(await parse(ban, `bob ${text}`)).toEqual({ who: "bob", ...expected });
  });

  test("after a rest work in a shell too, the program's own included", async () => {
    expect(await fromShell(ban, "bob", "so", "rude", "--days", "3")).toEqual({
      who: "bob",
      why: "so rude",
      silent: false,
      days: 3,
    });
    const command = defineCommand({ name: "c", ...ban, run: (ctx, { why }) => why });
    expect((await runCommand(command, ["bob", "rude", "--json", "-s"])).stdout).toEqual(['"rude"\n']);
  });

  const appeal = { args: "<who>", flags: { appeal: arg.string().optionalValue(), s: arg.boolean() } };
  test.each([
    ["bob --appeal", true],
    ['bob --appeal "why"', "why"],
    ["bob --appeal=", ""],
    ["bob --appeal -s", true],
    ["--appeal bob", true],
    ["bob", undefined],
  ])("with an optional value: %j", async (text, value) =>
    expect(await parse(appeal, text)).toMatchObject({ who: "bob", appeal: value }),
  );

  const head = {
    flags: { n: arg.integer(), output: arg.string().alias("o"), verbose: arg.count().alias("v") },
  };
  test.each([
    ["-n5", { n: 5, verbose: 0 }],
    ["-vn5", { n: 5, verbose: 1 }],
    ["-n-5", { n: -5 }],
    ["-ofile.txt", { output: "file.txt" }],
    ["-oa=b", { output: "a=b" }],
    ["-vvv", { verbose: 3 }],
    ["-v --verbose", { verbose: 2 }],
    ["--verbose=4", { verbose: 4 }],
    ["--no-verbose", { verbose: 0 }],
  ])("attached or counted: %j", async (text, expected) => {
    expect([await parse(head, text), await fromShell(head, ...text.split(" "))]).toMatchObject([
      expected,
      expected,
    ]);
  });

  test("take an attached value with spaces, and show what they take", async () => {
    expect([await parse(head, '-o"a b"'), await fromShell(head, "-oa b")]).toMatchObject([
      { output: "a b" },
      { output: "a b" },
    ]);
    const flags = { verbose: head.flags.verbose, appeal: appeal.flags.appeal };
    expect(formatUsage(defineCommand({ name: "c", flags, run: echo }))).toBe(
      "c [--verbose]... [--appeal [text]]",
    );
    expect(() => botWith([{ name: "c", args: { n: arg.count() }, run: echo }])).toThrow("only a flag can");
  });

  test("keep an acronym in one word, and still take the spelling without that", async () => {
    const flags = { baseURL: arg.boolean(), parseHTMLBody: arg.boolean(), userIDs: arg.boolean() };
    const { commands, outcome } = botWith([{ name: "c", flags, run: (ctx, args) => Object.values(args) }]);
    expect(await complete(commands, "c --")).toEqual(["--base-url", "--parse-html-body", "--user-ids"]);
    for (const line of [
      "--base-url --parse-html-body --user-ids",
      "--base-uRL --parse-hTMLBody --user-iDs",
    ]) {
      expect(await outcome(`!c ${line}`)).toEqual([true, true, true]);
    }
  });
});

test("mentions with no space between them are separate values where one would be refused", async () => {
  const id = arg.custom((text) => /^<@(\d+)>$/.exec(text)?.[1] ?? Promise.reject(new Error("no")));
  expect(await parse({ args: { ids: id.variadic() } }, "<@1><@2>,<@3>")).toEqual({ ids: ["1", "2", "3"] });
});

describe("a line that might be a ban for ever", () => {
  const ban = { args: "<who> [time:duration] [reason]..." };
  test.each([
    "bob for 1h spam",
    "bob for 2 hours",
    "bob - 1h spam",
    "@ada @sam 1h spam",
    "bob an hour spam",
    "bob d7 spam",
    "bob for 1 month",
    "bob for 1mo",
    "bob for a week",
    "bob for ten minutes",
    "bob half an hour",
    "bob a month",
  ])("%j is refused", async (text) => expect(await parse(ban, text)).toEqual(["notADuration"]));
  test.each([
    ["- bob 1h", "bob"],
    ['"a b", 1h x', "a b"],
    ["‘a b’ 1h x", "a b"],
    ["@ada , 1h spam", "@ada"],
    ["bob 1h, spam", "bob"],
  ])("%j keeps its duration", async (text, who) =>
    expect(await parse(ban, text)).toMatchObject({ who, time: 60 * MINUTE }),
  );
  test("is not told off for a word that would have been skipped", async () => {
    expect(await parse({ args: "<id:int> [time:duration] [reason]..." }, "bob spam")).toEqual(["notANumber"]);
  });
});

test.each(["400m run", "5M followers"])("a duration leaves %j to the text", async (text) => {
  expect(await parse({ args: "<time:duration> <text>..." }, `1h ${text}`)).toEqual({
    time: 60 * MINUTE,
    text,
  });
});

test("a duration leaves a typed word to an argument that has another source, and a default is made once", async () => {
  const made = jest.fn(() => 1);
  const flags = { n: arg.integer().default(made) };
  const command = defineCommand({
    name: "c",
    args: { time: arg.duration(), text: arg.string().env("X") },
    flags,
    run: (ctx, { text }) => text,
  });
  expect((await runCommand(command, ["2h", "43m"], { env: { X: "env" } })).stdout).toEqual(["43m\n"]);
  made.mockClear();
  expect([
    await parse({ args: "<time:duration> <text>...", flags }, "2h 43m tea"),
    made.mock.calls.length,
  ]).toEqual([{ time: 163 * MINUTE, text: "tea", n: 1 }, 1]);
});

test("what only looks like a looser form is left as it is", async () => {
  const flags = { dryRun: arg.boolean(), dir: arg.string().alias("d") };
  expect(await parse({ flags }, "-dry")).toEqual(["unknownFlag"]);
  const why = { args: { why: arg.string().rest({ flags: true }) }, flags };
  for (const text of ["rude -duh", "rude -- --dry-run"])
    expect(await parse(why, text)).toEqual({ why: text, dryRun: false });
  expect(await parse({ args: "<n:number> <who>" }, "- 5 bob")).toEqual(refused);
  expect(await parse({ args: { x: arg.list(arg.string()).rest() } }, '"a", "b"')).toEqual({
    x: ['"a"', '"b"'],
  });
});

test("an outcome from a default or a custom type never reaches the command as a value", async () => {
  const down = new Error("down");
  expect(await parse({ args: { x: arg.string().default(() => fail(down) as any) } }, "")).toBe(down);
  expect((await parse({ args: { x: arg.custom(() => cancel("no")) } }, "a")).message).toContain(
    "throw to refuse it",
  );
});
