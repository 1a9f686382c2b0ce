import { arg } from "pipecmd";
import { botWith, echo, useWarnings } from "../../support/bot.js";

// These commands return their arguments, which Replier warns of.
useWarnings();

const specs = [
  { name: "two", args: "<a> <b>", run: echo },
  { name: "say", args: "<text>...", run: echo },
  { name: "num", args: "<n:number>", run: echo },
  {
    name: "ban",
    args: "<member> [reason]...",
    flags: { silent: arg.boolean().alias("s"), days: arg.integer().alias("d") },
    run: echo,
  },
  {
    name: "log",
    flags: {
      verbose: arg.boolean().alias("v"),
      dryRun: arg.boolean().alias("n"),
      tag: arg.string().variadic().alias("t"),
      note: arg.string().rest(),
    },
    run: echo,
  },
  { name: "ping", run: (ctx) => ctx.unknowns },
  { name: "café", aliases: ["straße"], run: () => "served" },
];
const { outcome, send } = botWith(specs);
const ada = (more) => ({ member: "ada", silent: false, ...more });
const log = (more) => ({ verbose: false, dryRun: false, tag: [], ...more });

test.each([
  // Names and spacing.
  ["! BAN ada", ada({})],
  ["!CAFE\u0301", "served"],
  ["!STRASSE", "served"],
  ["!ｃａｆé", "served"],
  ["!constructor", "commandNotFound"],
  ["!__proto__", "commandNotFound"],
  ...["\u00a0", "\n", "\r\n", "\t", "\u3000", "\u2028", "\u0085"].map((space) => [
    `!two${space}x${space}y`,
    { a: "x", b: "y" },
  ]),
  ...["\ufeff", "\u200b", "\u034f", "\u{e0000}", "\u2069", "\u202c", "\u3164", "\u2800"].flatMap((pad) => [
    [`!num 5 ${pad}`, { n: 5 }],
    [`${pad}!num 5${pad}`, { n: 5 }],
  ]),
  ...["❤️", "👨‍👩‍👧", "🏴󠁧󠁢󠁳󠁣󠁴󠁿"].map((emoji) => [`!say ${emoji}`, { text: emoji }]),
  ["!num\u200b 5", { n: 5 }],
  // Quotes.
  ...['"red fox"', "“red fox”", '“red fox"', "”red fox“", "„red fox“", "«red fox»", "「red fox」"].map(
    (quoted) => [`!two ${quoted} y`, { a: "red fox", b: "y" }],
  ),
  [`!two 5'11" y`, { a: `5'11"`, b: "y" }],
  ['!two "a"b c" y', { a: 'a"b c', b: "y" }],
  ['!two O’Neil "y', { a: "O’Neil", b: '"y' }],
  ["!two 'a b'", { a: "'a", b: "b'" }],
  ['!two «a "b"', { a: "«a", b: "b" }],
  ['!two C:\\tmp ""', { a: "C:\\tmp", b: "" }],
  ['!two "a \\" b\\n" y', { a: 'a " b\\n', b: "y" }],
  // Code.
  ['!two `a "b` y', { a: '`a "b`', b: "y" }],
  ["!two ```js\na `b` c\n``` y", { a: "```js\na `b` c\n```", b: "y" }],
  ["!two `a b", { a: "`a", b: "b" }],
  // Rest.
  ['!say "a"  b\nc ', { text: '"a"  b\nc' }],
  ["!say -- --x", { text: "-- --x" }],
  // Flags.
  ["!ban ada -s rude", ada({ silent: true, reason: "rude" })],
  ["!ban --days 3 ada", ada({ days: 3 })],
  ["!ban ada --DAYS=3", ada({ days: 3 })],
  ["!ban ada --days -3", ada({ days: -3 })],
  ["!ban ada -sd 3", ada({ silent: true, days: 3 })],
  ["!ban ada -s --silent", ada({ silent: true })],
  ["!ban ada --no-silent", ada({})],
  ["!ban ada --silent=no", ada({})],
  ["!ban ada said --silent", ada({ reason: "said --silent" })],
  ["!ban ada -- --silent", ada({ reason: "--silent" })],
  ['!ban "--silent"', ada({ member: "--silent" })],
  ["!ban ada —silent", ada({ silent: true })],
  ["!ban ada –days=2", ada({ days: 2 })],
  ["!ban ada —really", ada({ reason: "—really" })],
  ["!ban ada -_-", ada({ reason: "-_-" })],
  ["!two -x --y", { a: "-x", b: "--y" }],
  ["!log -vn", log({ verbose: true, dryRun: true })],
  ["!log --dry-run", log({ dryRun: true })],
  ["!log --dryRun", log({ dryRun: true })],
  ['!log -t a --tag="b c" --tag= -t a', log({ tag: ["a", "b c", "", "a"] })],
  ['!log --note "a"  -v', log({ note: '"a"  -v' })],
  ...["constructor", "toString", "hasOwnProperty", "no-days", "no-silent=1"].map((name) => [
    `!ban ada --${name}`,
    ["unknownFlag"],
  ]),
  ["!ban ada -sx", ["unknownFlag"]],
  ["!ban ada --days", ["missingValue"]],
  ["!ban ada --days -s", ["missingValue"]],
  ["!ban ada --days 1 --days 2", ["duplicateFlag"]],
  // Numbers.
  ["!num -0.5", { n: -0.5 }],
  ["!num −５．５", { n: -5.5 }],
  ["!num -0", { n: 0 }],
  ...["0x10", "12abc", "1,500", "1e3", "Infinity", "NaN", '""', "1_000", "-", "½"].map((text) => [
    `!num ${text}`,
    ["notANumber"],
  ]),
  ["!num 912345678901234567", ["unsafeInteger"]],
  [`!num ${"9".repeat(400)}`, ["unsafeInteger"]],
  // Nothing is dropped, and every mistake is reported.
  ["!two x y z", ["tooManyArguments"]],
  ["!ping hello --there", [{ arg: "hello" }, { arg: "--there" }]],
  ["!ban --days x --nope", ["notANumber", "unknownFlag", "missingArgument"]],
  [`!say ${"a".repeat(65_536)}`, "inputTooLong"],
] as [string, unknown][])("%j is read as %j", async (input, expected) => {
  expect(await outcome(input)).toEqual(expected);
});

test("a usage error has offsets into commandArgs", async () => {
  const { data } = (await send("!ban  ada --days=x")).result;
  expect(data.reason.errors).toMatchObject([
    { code: "notANumber", name: "days", start: 11, end: 12, message: expect.stringContaining("--days") },
  ]);
  expect(data.context.commandArgs.slice(11, 12)).toBe("x");
});

test.each([
  [{ delimiter: "|" }, "!two  red fox | | blue  ", { a: "red fox", b: "blue" }],
  [{ delimiter: ", " }, '!two "a, b" ,c', { a: "a, b", b: "c" }],
  [
    { delimiter: "::" },
    "!ban ada:: --days 3 :: -s::be nice:: ok",
    ada({ days: 3, silent: true, reason: "be nice:: ok" }),
  ],
  [{ delimiter: "\n" }, "!two a b \n\n c d", { a: "a b", b: "c d" }],
  [
    {
      quotes: [
        ["<<", ">>"],
        ["<", ">"],
      ],
    },
    '!two <<a > b>> <"c d>',
    { a: "a > b", b: '"c d' },
  ],
  [{ quotes: [] }, '!two "a b"', { a: '"a', b: 'b"' }],
  [{ flagPrefix: "::" }, "!ban ::days 3 ::s --x", ada({ member: "--x", days: 3, silent: true })],
  [{ unknown: "reject" }, "!ping hello", ["tooManyArguments"]],
])("with %j, %j is read as %j", async (syntax, input, expected) => {
  expect(await botWith(specs, { syntax }).outcome(input)).toEqual(expected);
});

test("collect keeps surplus values and flags, and an unknown flag takes no value", async () => {
  const { result } = await botWith(specs, { syntax: { unknown: "collect" } }).send("!log --what x -v --k=v");
  expect(result.data.unknowns).toEqual([{ flag: "what" }, { arg: "x" }, { flag: "k=v" }]);
});

describe("an invocation", () => {
  const call = (invocation) => outcome("ignored", { invocation });

  test.each([
    [
      { path: ["ban"], options: { member: "ada", days: 3, silent: true, reason: null } },
      ada({ days: 3, silent: true }),
    ],
    [{ path: ["ban"], options: { member: "ada", days: "3" } }, ada({ days: 3 })],
    [
      { path: ["ban"], options: { member: {}, days: 1.5, constructor: 1 } },
      ["unknownFlag", "wrongType", "notAnInteger"],
    ],
    [{ path: ["ban"], options: null }, ["missingArgument"]],
    [{ path: ["log"], options: { tag: 'a "b c"' } }, log({ tag: ["a", "b c"] })],
    [
      { path: ["two"], argv: ['"a b"', ""] },
      { a: '"a b"', b: "" },
    ],
    [
      { path: [], argv: ["ban", "--days=3", "ada", "-s", "so", " rude "] },
      ada({ days: 3, silent: true, reason: "so  rude " }),
    ],
    [
      { path: ["log"], argv: ["-t", "", "--tag=a b", "--tag=", "-v"] },
      log({ tag: ["", "a b", ""], verbose: true }),
    ],
    [
      { path: ["two"], argv: ["--json is broken", "-- a"] },
      { a: "--json is broken", b: "-- a" },
    ],
    [{ path: ["log"], argv: ["--tag", "-v is broken"] }, log({ tag: ["-v is broken"] })],
    [
      { path: ["two"], argv: ["--", "-x", "--"] },
      { a: "-x", b: "--" },
    ],
    [{ path: ["ping"], argv: ["--x", "y"] }, ["unknownFlag", "tooManyArguments"]],
    [{ path: ["say"], argv: ["a".repeat(70_000)] }, "inputTooLong"],
    [{ path: ["say"], options: { text: "a".repeat(70_000) } }, "inputTooLong"],
    [{ path: ["ping", "deeper"] }, "subcommandRequired"],
    [{ path: ["nope"] }, "commandNotFound"],
  ])("%# gets the same validation", async (invocation, expected) => {
    expect(await call(invocation)).toEqual(expected);
  });

  test("can be filled from other sources, which errors name and whose secrets they keep", async () => {
    const fill = async ({ given, parameters, parse }) => {
      expect([...given]).toEqual([["member", "ada"]]);
      expect(
        await parse(
          parameters.find(({ name }) => name === "days"),
          { value: "4" },
        ),
      ).toEqual({ value: 4, errors: [] });
      return { days: { value: "hunter2", source: "$DAYS", secret: true } };
    };
    const { replies } = await send("", { invocation: { path: ["ban"], argv: ["ada"], fill } });
    expect(replies[0]).toMatch(/^--days must be a number .* not "…". \(from \$DAYS\)/);
  });
});
