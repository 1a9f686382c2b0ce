import { arg } from "pipecmd";
import { CANCEL } from "pipecmd/testing";
import { botWith, echo } from "../../support/bot.js";
import { app, printed } from "./support.js";

const ask = (kind, more = {}) => ({ kind, message: "Well?", ...more });
const everywhere = arg.integer({ min: 1 }).stdin().env("N").config("a.n").prompt(ask("input"));
const run = app([
  { name: "get", flags: { n: everywhere.default(6) }, run: echo },
  { name: "need", args: { n: everywhere }, run: echo },
  { name: "text", args: { text: arg.string().stdin().config("text") }, run: echo },
  { name: "plain", args: "<text>", run: echo },
]);
const refused = (message) => ({ exitCode: 2, stdout: "", stderr: expect.stringContaining(message) });

describe("the sources of a value", () => {
  test("are tried in order", async () => {
    const world = { stdin: "2\n", env: { N: "3" }, config: { a: { n: 4 } }, answers: ["5"] };
    expect(await run("get -n 1", world)).toEqual(printed({ n: 1 }));
    for (const [index, source] of Object.keys(world).entries()) {
      expect(await run("get", world)).toEqual(printed({ n: index + 2 }));
      delete world[source];
    }
    expect(await run("get")).toEqual(printed({ n: 6 }));
  });

  test("are passed over when empty", async () => {
    const world = { stdin: "\n", env: { N: "" }, config: { "a.n": null }, answers: [""] };
    expect(await run("get", world)).toEqual(printed({ n: 6 }));
  });

  test.each([
    [{ stdin: "0" }, "standard input"],
    [{ env: { N: "0" } }, "$N"],
    [{ config: { "a.n": 0 } }, '"a.n" in ~/.config/app/config.json'],
    [{ answers: [0] }, "a prompt in a terminal"],
  ])("validate %j alike, and are named", async (world, source) => {
    expect(await run("get", world)).toEqual(refused(`-n must be at least 1, not 0. (from ${source})`));
  });

  test("are listed when it is missing, and in help", async () => {
    const ways = 'standard input, $N, "a.n" in ~/.config/app/config.json, a prompt in a terminal';
    expect(await run("need")).toEqual(refused(`Give n through one of: the command line, ${ways}.`));
    expect((await run("need --help")).stdout).toContain(`Also read from:\n  n  ${ways}\n`);
  });

  test("do not have it called missing when another mistake kept them from being read", async () => {
    expect((await run("need --oops", { env: { N: "1" } })).stderr).not.toContain("missing");
  });

  test("fill switches, lists and variadic flags, keeping false and 0", async () => {
    const flags = {
      on: arg.boolean().config("on").default(true),
      zero: arg.number().config("zero").default(1),
      list: arg.list(arg.integer()).env("L"),
      many: arg.string().variadic().config("many"),
      inherited: arg.string().env("constructor").config("toString"),
    };
    const world = { env: { L: "1,2" }, config: { on: false, zero: 0, many: ["a b", "c"] } };
    expect(await app([{ name: "x", flags, run: echo }])("x", world)).toEqual(
      printed({ on: false, zero: 0, list: [1, 2], many: ["a b", "c"] }),
    );
  });

  test("are ignored in chat", async () => {
    const bot = botWith([{ name: "x", args: { path: arg.string().stdin().env("PATH") }, run: echo }]);
    expect(process.env.PATH).toBeTruthy();
    expect(await bot.outcome("!x")).toEqual(["missingArgument"]);
    expect(await bot.outcome("!x -")).toEqual({ path: "-" });
  });
});

describe("stdin and the config file", () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  test.each([
    ["a BOM", (text) => `\ufeff${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["UTF-16LE", utf16],
    ["UTF-16BE", (text) => utf16(text).swap16()],
  ])("read the same with %s", async (_, saved) => {
    const expected = printed({ text: " é\n😀" });
    expect(await run("text", { stdin: saved(" é\n😀\n") })).toEqual(expected);
    expect(await run("text", { config: saved('{\n"text": " é\\n😀"\n}\n') })).toEqual(expected);
  });

  test("- reads stdin for an argument that allows it, and an empty one counts as none", async () => {
    expect(await run("text -", { stdin: "hi\n" })).toEqual(printed({ text: "hi" }));
    expect(await run("text -", { config: { text: "no" } })).toEqual(printed({ text: "no" }));
    expect(await run("plain -", { stdin: "hi" })).toEqual(printed({ text: "-" }));
  });

  test("stdin is read once for all overloads, up to its limit", async () => {
    const overloads = [arg.integer(), arg.string()].map((type) => ({ args: { v: type.stdin() }, run: echo }));
    const each = app([{ name: "x", overloads }], { stdin: { maxBytes: 4 } });
    expect(await each("x", { stdin: "abcd" })).toEqual(printed({ v: "abcd" }));
    expect(await each("x", { stdin: "abcde" })).toEqual(
      refused("standard input: it is over the limit of 4 bytes"),
    );
  });

  test.each([
    [{ stdin: Buffer.from("ok\ncaf\xe9", "latin1") }, "standard input: line 2 is not valid UTF-8"],
    [{ config: '{\n"text": "a",\n}' }, "on line 3."],
    [{ config: '{\n"a": 1,\n"b": [\n// note\n2],\n"c": 3\n}' }, "Unexpected token '/' on line 4."],
    [{ config: "[]" }, "must hold a JSON object"],
    [{ config: " ".repeat(1_048_577) }, "over the limit of 1048576 bytes"],
    [{ config: { text: 5 } }, 'text cannot be of type number. (from "text" in'],
  ])("bad input %# names its cause", async (world, message) => {
    expect(await run("text", world)).toEqual(refused(message));
  });

  test("a file that is named must exist, and one that is not needed is not read", async () => {
    expect(await run("plain a --config my.json")).toEqual(refused("There is no config file my.json."));
    expect(await run("--config=my.json get", { config: { "a.n": 0 } })).toEqual(refused("in my.json)"));
    expect(await run("text a", { config: "{" })).toEqual(printed({ text: "a" }));
  });
});

describe("prompts", () => {
  const triage = app([
    {
      name: "x",
      flags: {
        of: arg.integer(),
        decision: arg.enum(["keep", "merge"]).required().prompt(ask("select")),
        limit: arg.integer(),
      },
      interactive: ({ decision }) => (decision === "merge" ? { of: ask("input") } : undefined),
      run: echo,
    },
  ]);

  test("interactive picks follow-ups from validated flags and from answers", async () => {
    expect(await triage("x", { answers: ["merge", "7"] })).toEqual(printed({ of: 7, decision: "merge" }));
    expect(await triage("x --decision MERGE", { answers: ["7"] })).toEqual(
      printed({ of: 7, decision: "merge" }),
    );
    expect(await triage("x", { answers: ["keep", CANCEL] })).toEqual(printed({ decision: "keep" }));
    expect((await triage("x --decision merge --of 1", { answers: [CANCEL] })).exitCode).toBe(0);
  });

  test("a wrong or blank answer is asked for again", async () => {
    expect(await run("need", { answers: ["0", "", "3"] })).toEqual({
      ...printed({ n: 3 }),
      stderr: "n must be at least 1, not 0.\nn is missing.\n",
    });
  });

  test("nothing is asked when the command line is already wrong", async () => {
    const result = await triage("x --limit many", { answers: [CANCEL] });
    expect(result).toEqual(refused("--limit must be a number"));
    expect(result.stderr).not.toContain("missing");
  });

  test("a chosen value stays whole", async () => {
    const choices = ["New York", "Oslo"];
    const many = (kind) => arg.string().variadic().prompt(ask(kind, { choices }));
    const each = app([{ name: "x", flags: { a: many("select"), b: many("multiselect") }, run: echo }]);
    expect(await each("x", { answers: ["New York", choices] })).toEqual(
      printed({ a: ["New York"], b: choices }),
    );
  });

  test.each([
    [arg.string(), "select", "needs choices"],
    [arg.enum(["a"]), "multiselect", "needs arg.list() or variadic()"],
    [arg.string(), "confirm", "needs arg.boolean()"],
  ])("one that cannot be answered throws at construction (%#)", (type, kind, fix) => {
    expect(() => app([{ name: "x", args: { a: type.prompt(ask(kind)) }, run: echo }])).toThrow(fix);
  });

  test("interactive may ask only for what is declared", async () => {
    const each = app([{ name: "x", args: "[a]", interactive: () => ({ b: ask("input") }), run: echo }]);
    expect((await each("x", { answers: ["1"] })).stderr).toContain('interactive() asks for "b"');
  });
});

describe("a secret", () => {
  const quoting = arg.custom((text) => {
    if (text !== "good-hunter2") throw new Error(`"${text}" is no key`);
  });
  const login = app([
    {
      name: "x",
      flags: {
        pin: arg.integer().prompt(ask("password")),
        apiKey: quoting.env("K").config("k"),
        n: arg.integer(),
      },
      run: (ctx) => ctx.input,
    },
  ]);

  test.each([
    ["x --pin hunter2", {}],
    ["x --pin hunter2 --oops", {}],
    ["x --pni hunter2", {}],
    ["x --pni=hunter2", {}],
    ["x --pin -hunter2", {}],
    ["--pin=hunter2 x", {}],
    ["x --api-key good-hunter2 -n x", {}],
    ["x --api-key hunter2 --oops", {}],
    [`x --api-key ${"hunter2".repeat(99)}`, {}],
    ["x", { env: { K: "hunter2" } }],
    ["x", { config: '{"k": hunter2}' }],
    ["x", { answers: ["hunter2", "hunter2"] }],
  ])("is not quoted by the error of case %#", async (line, world) => {
    for (const json of [false, true]) {
      const { exitCode, stdout, stderr } = await login(line, { ...world, json });
      expect(exitCode).toBe(2);
      expect(stdout + stderr).not.toContain("hunter2");
    }
  });

  test("stays out of ctx.input, which stages may log", async () => {
    expect((await login("x --api-key good-hunter2")).stdout).toBe("x\n");
  });
});
