import fc from "fast-check";
import { action, arg, card, cardText, isCard, link, pages, readClick } from "pipecmd";
import { createTestChat } from "pipecmd/testing";
import { botWith, echo, summary, user, useWarnings } from "../../support/bot.js";
import { chatWith } from "../questions/bot.js";

// These commands return their arguments, which Replier warns of.
useWarnings();

const lines = Array.from({ length: 25 }, (_, index) => `line ${index + 1}`);
const top = {
  name: "top",
  args: { page: arg.integer().default(1) },
  run: (ctx, { page }) => pages(lines, { page }),
};

describe("a card", () => {
  const full = card({
    title: "Top players",
    text: "This week",
    fields: { Ada: "90 coins", Grace: 7 },
    table: [
      { name: "Ada", coins: 90 },
      { name: "林", coins: 7, note: "new" },
    ],
    image: "https://example.com/a.png",
    files: [
      { name: "a.txt", data: "hello" },
      { name: "a.bin", data: new Uint8Array(3) },
    ],
    actions: [action("Next", "top", { page: 2 }), false, link("Rules", "https://example.com/rules")],
  });

  test("is sent as text by an adapter that has only reply, with nothing left out", async () => {
    const { pipeline } = botWith([top, { name: "show", run: () => full }]);
    const replies = [];
    await pipeline.execute({ input: "!show", reply: (text) => replies.push(text) });
    expect(replies).toEqual([
      [
        "Top players",
        "This week",
        "Ada: 90 coins",
        "Grace: 7",
        "name · coins · note",
        "Ada · 90 · ",
        "林 · 7 · new",
        "https://example.com/a.png",
        "a.txt:",
        "hello",
        "a.bin (a file, which cannot be sent here)",
        "Next: !top 2",
        "Rules: https://example.com/rules",
      ].join("\n"),
    ]);
  });

  test("is aligned in a fixed-width font, numbers to the right", () => {
    const { table, fields } = full;
    expect(cardText(card({ table, fields }), { monospace: true }).split("\n")).toEqual([
      "Ada:    90 coins",
      "Grace:  7",
      "name  coins  note",
      "Ada      90",
      "林        7  new",
    ]);
  });

  test("has all of its text escaped", () => {
    const text = cardText(
      card({
        title: "*",
        text: "*",
        fields: { "*": "*" },
        table: [["*"]],
        footer: "*",
        actions: [link("*", "https://a.b/*")],
        files: [{ name: "*", data: new Uint8Array(1) }],
      }),
      { escape: (each) => each.replaceAll("*", "\\*") },
    );
    expect(text.match(/\\\*/g)).toHaveLength(9);
    expect(text).not.toMatch(/(?<!\\)\*/);
  });

  test("is plain data, which can be copied or revived from JSON", () => {
    const made = pages([{ a: 1 }, { a: 2 }], { size: 1 });
    expect(isCard({ ...made, title: "x" })).toBe(true);
    expect(isCard({ title: "x", fields: [], files: [], actions: [] })).toBe(false);
    expect(card(JSON.parse(JSON.stringify(made)))).toEqual(made);
  });

  test("says so when it is empty", async () => {
    expect((await chatWith([{ name: "none", run: () => pages([]) }]).send("!none")).replies).toEqual([
      "There is nothing to show.",
    ]);
  });

  test.each([
    [() => card({ titel: "x" } as any), /"titel" is not known/],
    [() => card({ table: ["a"] as any }), /table must be a list of objects/],
    [() => card({ actions: ["a"] as any }), /action\(\) and link\(\)/],
    [() => card({ files: [{ name: "a" }] as any }), /\{ name, data \}/],
    [() => link("a", "javascript:alert(1)"), /starts with http/],
    [() => action(" ", "top"), /label/],
    [() => action("a", "top", { page: {} as any }), /page must be text/],
  ])("refuses what cannot be shown (%#)", (make, message) => expect(make).toThrow(message));

  test.each([
    [action("Go", "tpo"), /no command "tpo"/],
    [action("Go", "top", { paeg: 1 }), /no argument or flag "paeg"/],
  ])(
    "with a button that leads nowhere is an error, of which the user is told (%#)",
    async (button, message) => {
      const { send, errors } = chatWith([top, { name: "show", run: () => card({ actions: [button] }) }]);
      expect((await send("!show")).replies).toEqual(["Sorry, something went wrong."]);
      expect(errors).toEqual([expect.objectContaining({ message: expect.stringMatching(message) })]);
    },
  );

  test("that is not awaited keeps its place among the replies", async () => {
    const run = (ctx) => (ctx.send(card({ title: "first" })), ctx.reply("second"), "third");
    expect((await chatWith([{ name: "go", run }]).send("!go")).replies).toEqual(["first", "second", "third"]);
  });

  test("can be sent before the command returns", async () => {
    const run = async ({ send }) => (await send(card({ actions: [action("Top", "top")] })), "done");
    expect((await chatWith([top, { name: "two", run }]).send("!two")).replies).toEqual(["Top: !top", "done"]);
  });
});

describe("an action", () => {
  const menu = (...actions) => ({ name: "menu", run: () => card({ actions }) });

  test("is validated and guarded like a typed call", async () => {
    const pay = { name: "pay", args: { n: arg.integer({ max: 5 }) }, permissions: ["pay"], run: echo };
    const specs = [pay, menu(action("Some", "pay", { n: 3 }), action("Much", "pay", { n: 9 }))];
    const { send, click } = chatWith(specs, {
      getPermissions: (ctx) => (ctx.user.id === "1" ? ["pay"] : []),
    });
    await send("!menu");
    expect(summary((await click("Some")).result)).toEqual({ n: 3 });
    expect(summary((await click("Much")).result)).toEqual(["tooLarge"]);
    expect(summary((await click("Some", user("2"))).result)).toBe("missingPermissions");
  });

  test("that is kept to its asker refuses others, with or without Conversation", async () => {
    const specs = [{ name: "hit", run: () => "pong" }, menu(action("Mine", "hit", {}, { onlyAsker: true }))];
    for (const { send, click } of [chatWith(specs), createTestChat(botWith(specs).pipeline)]) {
      await send("!menu");
      expect((await click("Mine", user("2"))).replies).toEqual(["That button is for someone else."]);
      expect((await click("Mine")).replies).toEqual(["pong"]);
    }
  });

  test("works after a restart, and says so if its command has gone", async () => {
    const [{ id }] = (await chatWith([top]).send("!top")).cards[0].actions as any;
    expect((await chatWith([top]).send("", readClick(id))).cards[0].footer).toBe("Page 2 of 3");
    expect((await chatWith([menu()]).send("", readClick(id))).replies).toEqual(["That button has expired."]);
  });

  test("too long for its id is stored, and expires with its entry", async () => {
    const text = "é".repeat(40);
    const specs = [
      { name: "say", args: { text: arg.string() }, run: echo },
      menu(action("Say", "say", { text })),
    ];
    const { send, click } = chatWith(specs);
    const [{ id }] = (await send("!menu")).cards[0].actions as any;
    expect(Buffer.byteLength(id)).toBeLessThanOrEqual(64);
    expect(summary((await click("Say")).result)).toEqual({ text });
    expect(summary((await click("Say")).result)).toEqual({ text });
    expect((await chatWith(specs).send("", readClick(id))).replies).toEqual(["That button has expired."]);
  });

  test.each([
    [
      'pc1c:"top",{"page":2}',
      { path: ["top"], options: { page: 2 }, click: { kind: "call", inPlace: false } },
    ],
    ['pc1Cabc:"note add"', { path: ["note", "add"], click: { kind: "call", owner: "abc", inPlace: true } }],
    ["pc1s:0f", { path: [], click: { kind: "stored", key: "0f" } }],
    ["pc1aabc:0f.1", { path: [], click: { kind: "answer", owner: "abc", key: "0f", choice: "1" } }],
    ['pc1c:"top",{"page":{}}', { path: [] }],
  ])("has an id of version 1: %s", (id, invocation) => expect(readClick(id)).toMatchObject({ invocation }));

  test("keeps its owner's digest from release to release", async () => {
    expect((await chatWith([top]).send("!top")).cards[0].actions[0]).toMatchObject({
      id: 'pc1Cefwnq4:"top",{"page":2}',
    });
  });

  test("is not read into the ids of other code", () => {
    expect(["", "next", 'pc:"top"', "pc1x:a"].map((id) => readClick(id))).toEqual(Array(4).fill(undefined));
  });
});

describe("the line of an action", () => {
  async function roundTrip(spec, values, options = {}) {
    const { send } = chatWith(
      [
        { name: "to", ...spec, run: echo },
        { name: "menu", run: () => card({ actions: [action("Go", "to", values)] }) },
      ],
      options,
    );
    const [{ line }] = (await send("!menu")).cards[0].actions as any;
    return { line, args: line && summary((await send(line)).result) };
  }

  test.each([
    [
      { args: { a: arg.string(), b: arg.string().rest() } },
      { a: 'say "hi"', b: "x  y" },
      '!to "say \\"hi\\"" x  y',
    ],
    [
      { args: { a: arg.integer().default(1), b: arg.duration().optional() } },
      { a: 1, b: 90_000 },
      "!to 1 90000ms",
    ],
    [
      { args: { a: arg.string() }, flags: { dryRun: arg.boolean(), n: arg.number() } },
      { a: "-x", dryRun: true, n: -2 },
      '!to "-x" --dry-run -n=-2',
    ],
    [
      { args: { a: arg.string().rest() }, flags: { all: arg.boolean() } },
      { a: "--all", all: false },
      "!to --no-all -- --all",
    ],
    [
      { args: { a: arg.list(arg.integer()), b: arg.string().variadic() } },
      { a: [1, 2], b: ["", "b c"] },
      '!to 1,2 "" "b c"',
    ],
    [{ args: { a: arg.string() }, subcommands: { add: { run: () => "sub" } } }, { a: "add" }, '!to "add"'],
  ])("gives the same values (%#)", async (spec, values, line) => {
    expect(await roundTrip(spec, values)).toEqual({ line, args: values });
  });

  test("follows the pipeline's own prefix and syntax", async () => {
    const options = { prefix: "bot ", syntax: { delimiter: "|" } };
    const values = { a: "x y", b: "1|2" };
    const args = { a: arg.string(), b: arg.string() };
    const commands = [
      { name: "to", args, run: echo },
      { name: "menu", run: () => card({ actions: [action("Go", "to", values)] }) },
    ];
    expect((await chatWith(commands, options).send("bot menu")).replies).toEqual(['Go: bot to x y | "1|2"']);
  });

  test("is left out, with a word, where no line would do", async () => {
    const args = { a: arg.string().optional(), b: arg.string().optional() };
    const { send } = chatWith([
      { name: "to", args, run: () => card({ actions: [action("Go", "to", { b: "x" })] }) },
    ]);
    expect((await send("!to")).replies).toEqual(["Go (a button, which cannot be shown here)"]);
  });

  test("never gives other values, whatever the text", async () => {
    const text = fc
      .array(fc.constantFrom(...'ab -="“”«»\\`\n—,', "--", "1h"), { maxLength: 6 })
      .map((parts) => parts.join(""));
    const spec = { args: { a: arg.string(), b: arg.string().rest() }, flags: { f: arg.string() } };
    let typable = 0;
    const property = fc.asyncProperty(text, text, text, async (a, b, f) => {
      const { line, args } = await roundTrip(spec, { a, b, f });
      if (line !== undefined) typable++;
      expect(args ?? { a, b, f }).toEqual({ a, b, f });
    });
    await fc.assert(property, { seed: 15, numRuns: 1000 });
    expect(typable).toBeGreaterThan(500);
  });
});

describe("pages", () => {
  test("turn in place, for their asker alone, and keep the other values of the call", async () => {
    const find = {
      name: "find",
      args: { word: arg.string().map((word) => word + word) },
      flags: { page: arg.integer().default(1) },
      run: (ctx, { word, page }) => pages(lines, { page, title: word }),
    };
    const { send, click } = chatWith([find]);
    expect((await send("!find ab")).cards).toMatchObject([
      { replaces: false, actions: [{ label: "Next", line: "!find ab --page=2" }] },
    ]);
    expect((await click("Next", user("2"))).replies).toEqual(["That button is for someone else."]);
    expect((await click("Next")).cards).toMatchObject([
      {
        title: "abab",
        replaces: true,
        footer: "Page 2 of 3",
        actions: [{ label: "Previous" }, { label: "Next" }],
      },
    ]);
    expect((await click("Next")).cards).toMatchObject([
      { text: lines.slice(20).join("\n"), actions: [{ label: "Previous" }] },
    ]);
  });

  test("show the nearest page, in the words of the catalogue", async () => {
    const { send } = chatWith([top], { messages: { pagePrevious: "Zurück", pageOf: "{number}/{count}" } });
    expect((await send("!top 99")).cards).toMatchObject([{ footer: "3/3", actions: [{ label: "Zurück" }] }]);
  });

  test("name the argument that their command lacks", async () => {
    const { send, errors } = chatWith([{ name: "list", run: () => pages(lines) }]);
    await send("!list");
    expect(errors[0].message).toMatch(/"list" has no argument or flag "page"; declare it/);
  });
});
