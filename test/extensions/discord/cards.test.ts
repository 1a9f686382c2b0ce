import { PermissionFlagsBits as Can } from "discord.js";
import fc from "fast-check";
import { action, arg, card, link, pages } from "pipecmd";
import { customId, discordArg, memberPermissions } from "pipecmd/discord";
import { controlsOf, labelsOf, startDialog } from "./dialog.js";
import { NO_PINGS, seenBy, userInstall } from "./harness.js";
import { attachment, channels, users } from "./stand-in/world.js";

const echo = { name: "echo", args: "<text>...", run: (ctx, { text }) => `Got ${text.length}.` };
const go = (run, more = {}) => ({ name: "go", run, ...more });
const page = arg.integer().default(1);
const top = (more = {}) => ({
  name: "top",
  args: { page },
  run: (ctx, { page }) => pages(["a", "@everyone", "c"], { page, size: 1 }),
  ...more,
});
const ephemeral = { meta: { discord: { ephemeral: true } } };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** All that some messages show, without the escapes. */
const shownIn = (messages) =>
  messages
    .flatMap(({ content, embeds = [], files = [] }) =>
      [
        ...[content, ...embeds.flatMap((each) => [each.title, each.description])],
        ...embeds.flatMap(({ fields = [] }) => fields.flatMap(({ name, value }) => [name, value])),
      ]
        .map((text) => text?.replace(/\\(.)/g, "$1"))
        .concat(
          embeds.map((each) => each.footer?.text),
          files.map(({ text }) => text),
        ),
    )
    .join("");

async function show(content, setup = {}) {
  const bot = await startDialog([go(() => content), echo], setup);
  const messages = await bot.write("!go");
  expect(bot.trouble()).toEqual([]);
  return { bot, messages };
}

test("a card is an embed with buttons and files, for a text and a slash command", async () => {
  const { bot, messages } = await show(
    card({
      title: "*Top*",
      text: `# <@${users.sam.id}> [a](b)\n3. c`,
      fields: { _a_: "||b||", empty: "" },
      image: "https://example.com/a.png",
      footer: "*f*",
      files: [{ name: "a.txt", data: "A" }],
      actions: [action("Again", "echo", { text: "hi" }), link("Rules", "https://example.com/")],
    }),
  );
  const embed = {
    title: "\\*Top\\*",
    description: `\\# <@${users.sam.id}> [a\\]\\(b)\n3\\. c`,
    fields: [
      { name: "\\_a\\_", value: "\\|\\|b\\|\\|" },
      { name: "empty", value: "\u200b" },
    ],
    image: { url: "https://example.com/a.png" },
    footer: { text: "*f*" },
  };
  const expected = [{ embeds: [embed], files: [{ name: "a.txt", text: "A" }], allowed_mentions: NO_PINGS }];
  expect(messages).toMatchObject(expected);
  expect((await bot.slash("go")).messages).toMatchObject(expected);
  expect(controlsOf(messages[0])[1]).toMatchObject({ style: 5, url: "https://example.com/" });
  expect(await bot.click(messages[0], "Again").then(seenBy)).toEqual(["Got 2."]);
  expect([bot.discord.pinged, bot.trouble()]).toEqual([[], []]);
});

test.each(["http://grafana:3000/cpu.png", "http://localhost/a.png", "http://[::1]/a.png"])(
  "a picture or link at %s, whose host has no dot, is shown as its address",
  async (url) => {
    const { messages } = await show(card({ text: "93%", image: url, actions: [link("Open", url)] }));
    expect(messages.map(({ embeds }) => embeds)).toEqual([
      [{ description: `93%\n<${url}>\nOpen:\n<${url}>` }],
    ]);
  },
);

test("ctx.reply takes a card, in order, with a call too long for its button", async () => {
  const long = card({ text: "B", actions: [action("Go", "echo", { text: "x".repeat(300) })] });
  const bot = await startDialog([go((ctx) => (void ctx.reply("A"), void ctx.reply(long), "C")), echo]);
  const messages = await bot.write("!go");
  expect([shownIn(messages), seenBy(await bot.click(messages[1], "Go"))]).toEqual(["ABC", ["Got 300."]]);
});

test("a table lines up in a code block that its cells cannot end, and a wide one is a file", async () => {
  const rows = [
    { name: "Ada", coins: 5 },
    { name: "```x", coins: 120 },
  ];
  const { description } = (await show(card({ table: rows }))).messages[0].embeds[0];
  expect(description.replaceAll("\u200b", "")).toBe("```\nname  coins\nAda       5\n```x    120\n```");
  expect(description.match(/```/g)).toHaveLength(2);
  const wide = (await show(card({ table: [["a".repeat(50), "b".repeat(50)]] }))).messages;
  expect(wide).toMatchObject([
    { files: [{ name: "table.txt", text: `${"a".repeat(50)}  ${"b".repeat(50)}` }] },
  ]);
});

test("send() posts in order, and reports what it cannot send", async () => {
  const bot = await startDialog([echo]);
  const thread = bot.discord.openThread(channels.general, { announced: false });
  const reminder = card({ text: "A", actions: [action("Go", "echo", { text: "hi" })] });
  expect(await Promise.all([bot.send(thread.id, reminder), bot.send(thread.id, "B")])).toEqual([true, true]);
  expect(shownIn(bot.discord.posted)).toBe("AB");
  expect(seenBy(await bot.click(bot.discord.posted[0], "Go", { channel: thread }))).toEqual(["Got 2."]);

  const wrong = [bot.send(channels.secret.id, "A"), bot.send("general", "A"), bot.send(thread.id, {})];
  expect(await Promise.all(wrong)).toEqual([false, false, false]);
  await bot.close();
  expect(await bot.send(thread.id, "A")).toBe(false);
  for (const cause of ["View Channel", "a channel's id", "text or a card", "closed"])
    expect(bot.errors.map(({ message }) => message)).toContainEqual(expect.stringContaining(cause));
});

describe("nothing is lost beyond a limit", () => {
  const count = (messages, mark) => shownIn(messages).split(mark).length - 1;

  test.each<[string, any, number]>([
    ["a title", { title: "*".repeat(200) }, 200],
    ["a text", { text: "*".repeat(5000) }, 5000],
    ["a field", { fields: { ["*".repeat(300)]: "*".repeat(1500) } }, 1800],
    ["the number of fields", { fields: times(60, () => ({ name: "n", value: "*" })) }, 60],
    [
      "the total",
      { text: "*a".repeat(1300), fields: times(9, () => ({ name: "n", value: "*".repeat(400) })) },
      4900,
    ],
    ["a footer", { footer: "*".repeat(3000) }, 3000],
    ["a table", { table: times(900, () => ["*", "abc"]) }, 900],
    ["an image's address", { image: `https://example.com/${"*".repeat(2100)}` }, 2100],
    ["a label", { actions: [action("*".repeat(90), "go")] }, 90],
    ["a link", { actions: [link("L", `https://example.com/${"*".repeat(600)}`)] }, 600],
    ["the number of files", { files: times(23, (n) => ({ name: `${n}.txt`, data: "*" })) }, 23],
    ["maxParts", { text: "*".repeat(50_000), actions: [action("Go", "go")] }, 50_000],
  ])("on %s", async (_, options, stars) => {
    expect(count((await show(card(options))).messages, "*")).toBe(stars);
  });

  test("on buttons, of which several make the same call", async () => {
    const actions = times(30, (n) => action(`B${n}`, "echo", { text: "x".repeat(69) }));
    const { bot, messages } = await show(card({ text: "Pick", actions }));
    expect(messages.map((each) => labelsOf(each).length)).toEqual([25, 5]);
    expect(seenBy(await bot.click(messages[0], "B24"))).toEqual(["Got 69."]);
  });

  test("whatever the card holds, with or without Embed Links", async () => {
    let content;
    const bot = await startDialog([go(() => content)], { options: { maxParts: 50 } });
    const unit = fc.constantFrom(
      "*",
      "x",
      " ",
      "\n",
      "😀",
      "\\",
      "`",
      "# ",
      "x".repeat(200),
      "_".repeat(700),
    );
    const text = fc.array(unit, { maxLength: 30, size: "max" }).map((units) => units.join(""));
    const fields = fc.array(fc.record({ name: text, value: text }), { maxLength: 3 });
    const kept = fc.asyncProperty(fc.record({ title: text, text, footer: text, fields }), async (options) => {
      content = card(options);
      const messages = await bot.write("!go");
      for (const mark of ["x", "_", "😀"])
        expect(count(messages, mark)).toBe(JSON.stringify(Object.values(options)).split(mark).length - 1);
    });
    await fc.assert(kept, { seed: 1, numRuns: 20 });
    bot.discord.overwrite(channels.general, users.bot, { deny: Can.EmbedLinks });
    await fc.assert(kept, { seed: 2, numRuns: 20 });
    expect(bot.trouble()).toEqual([]);
  });

  test("without Embed Links and Attach Files, a card is text", async () => {
    const files = [
      { name: "a.txt", data: "*A*" },
      { name: "b.png", data: new Uint8Array(3) },
    ];
    const bot = await startDialog([go(() => card({ title: "*T*", files, actions: [action("Go", "go")] }))]);
    bot.discord.overwrite(channels.general, users.bot, { deny: Can.EmbedLinks | Can.AttachFiles });
    const messages = await bot.write("!go");
    expect(messages.map(({ content }) => content)).toEqual([
      "\\*T\\*",
      "b.png (a file, which cannot be sent here)\na.txt:\n```\n*A*\n```",
    ]);
    expect([labelsOf(messages[0]), bot.discord.refused]).toEqual([["Go"], []]);
    expect(bot.errors).toMatchObject([{ permissions: ["AttachFiles"] }]);
  });

  test("a file that is too large is named, and the others arrive", async () => {
    const files = [
      { name: "big.bin", data: new Uint8Array(10 * 2 ** 20 + 1) },
      { name: "a.txt", data: "A" },
    ];
    const bot = await startDialog([go(() => card({ files }))]);
    expect(await bot.write("!go")).toMatchObject([
      { content: "big.bin (a file, which cannot be sent here)" },
      { files: [{ name: "a.txt" }] },
    ]);
  });
});

describe("a page turn", () => {
  test("edits in place without a ping, and only for the user who asked", async () => {
    const bot = await startDialog([top()]);
    const [message] = await bot.write("!top");
    const other = await bot.click(message, "Next", { from: users.sam });
    expect([seenBy(other), shownIn([message])]).toEqual([
      ["(That button is for someone else.)"],
      "aPage 1 of 3",
    ]);
    expect(await bot.click(message, "Next")).toMatchObject({ acks: [6], messages: [] });
    expect([shownIn([message]), labelsOf(message)]).toEqual(["@everyonePage 2 of 3", ["Previous", "Next"]]);
    expect([message.edits, bot.trouble()]).toMatchObject([[{ allowed_mentions: NO_PINGS }], []]);
  });

  test("leaves nothing of the page before", async () => {
    const first = card({
      text: "One",
      files: [{ name: "a", data: "A" }],
      actions: [action("On", "go", { page: 2 }, { inPlace: true })],
    });
    const bot = await startDialog([
      go((ctx, { page }) => (page > 1 ? card({ title: "Two" }) : first), { args: { page } }),
    ]);
    const [message] = await bot.write("!go");
    await bot.click(message, "On");
    expect([shownIn([message]), labelsOf(message)]).toEqual(["Two", []]);
  });

  test("keeps the file of a text command", async () => {
    const args = { page, file: discordArg.attachment() };
    const bot = await startDialog([
      top({ args, run: (ctx, { page, file }) => pages(["a", file.name], { page, size: 1 }) }),
    ]);
    const [message] = await bot.write("!top", { attachments: [attachment("b.txt")] });
    await bot.click(message, "Next");
    expect(shownIn([message])).toBe("b.txtPage 2 of 2");
  });
});

describe("private output stays private", () => {
  test.each([
    ["text", "word ".repeat(900)],
    ["a card", card({ text: "word ".repeat(2000) })],
  ])("in every message of %s that fills a command's own private deferral", async (_, output) => {
    const run = (ctx) => ctx.interaction.deferReply({ flags: "Ephemeral" }).then(() => output);
    const { messages } = await (await startDialog([go(run)])).slash("go");
    expect(messages.map(({ ephemeral }) => ephemeral)).toEqual([true, true, true]);
  });

  test("in the pages of an ephemeral command", async () => {
    const bot = await startDialog([top(ephemeral)]);
    const [message] = (await bot.slash("top")).messages;
    const call = await bot.click(message, "Next");
    expect([message.ephemeral, shownIn([message]), call.messages]).toEqual([
      true,
      "@everyonePage 2 of 3",
      [],
    ]);
  });

  test.each([2, 300])(
    "through an action of %i characters, from or to an ephemeral command",
    async (length) => {
      const run = () => card({ actions: [action("Go", "echo", { text: "x".repeat(length) })] });
      for (const specs of [
        [go(run, ephemeral), echo],
        [go(run), { ...echo, ...ephemeral }],
      ]) {
        const bot = await startDialog(specs);
        const [message] = (await bot.slash("go")).messages;
        expect(seenBy(await bot.click(message, "Go"))).toEqual([`(Got ${length}.)`]);
      }
    },
  );
});

describe("an action", () => {
  const offers = (length = 2) =>
    go(() => card({ actions: [action("Go", "echo", { text: "x".repeat(length) })] }));
  const slashOnly = { options: { textCommands: false } };
  const press = async (bot, fields = {}) =>
    seenBy(await bot.click((await bot.slash("go", {}, fields)).messages[0], "Go", fields));

  test("can hand on the file of a text command", async () => {
    const args = { file: discordArg.attachment() };
    const bot = await startDialog([
      go((ctx, { file }) => card({ actions: [action("Go", "name", { file })] }), { args }),
      { name: "name", args, run: (ctx, { file }) => file.name },
    ]);
    const [message] = await bot.write("!go", { attachments: [attachment("b.txt")] });
    expect(seenBy(await bot.click(message, "Go", { from: users.sam }))).toEqual(["b.txt"]);
  });

  test("meets the checks, and gets a response once its command has gone", async () => {
    const bot = await startDialog([offers(), { ...echo, checks: [memberPermissions("BanMembers")] }]);
    expect(await press(bot)).toEqual(["(You need these permissions here: Ban Members.)"]);
    const [message] = await bot.write("!go");
    bot.commands.remove("echo");
    expect(seenBy(await bot.click(message, "Go"))).toEqual(["(That button has expired.)"]);
  });

  describe.each([2, 300])("of %i characters", (length) => {
    test.each([
      [{ slash: false }, slashOnly, () => ({})],
      [{ nsfw: true }, slashOnly, () => ({})],
      [{ integrationTypes: [0] }, {}, userInstall],
    ])("is no way round %j where nothing can be typed", async (discord, setup, place) => {
      const bot = await startDialog([offers(length), { ...echo, meta: { discord } }], setup);
      expect(await press(bot, place())).toEqual(["(That is not available here.)"]);
      expect(bot.warnings).toEqual([expect.stringContaining(Object.keys(discord)[0])]);
    });
  });

  test("calls what its user could type, a hidden command, or one behind the gate that was passed", async () => {
    const nsfw = { meta: { discord: { nsfw: true } } };
    for (const [specs, setup] of [
      [[offers(), { ...echo, meta: { discord: { slash: false } } }], {}],
      [[offers(), { ...echo, hidden: true }], slashOnly],
      [
        [
          { ...offers(), ...nsfw },
          { ...echo, ...nsfw },
        ],
        slashOnly,
      ],
    ])
      expect(await press(await startDialog(specs, setup))).toEqual(["Got 2."]);
  });

  test.each([
    ['pc1c:"echo",{"text":"hi"}', {}],
    ['pcd3:pc1c:"echo",{"text":"hi"}', {}],
    ["pcs0", { component_type: 3, values: ['pc1c:"echo",{"text":"hi"}'] }],
    [customId("echo", { text: "hi" }), {}],
  ])("keeps working with the posted id %s", async (custom_id, more) => {
    const bot = await startDialog([echo]);
    expect(seenBy(await bot.interact(3, { custom_id, component_type: 2, ...more }))).toEqual(["Got 2."]);
  });
});
