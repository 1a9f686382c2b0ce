// Answers that reach the user although a deferral, a lost request or a refusal stood in the way.
import { MessageFlags, PermissionFlagsBits as Can, Routes } from "discord.js";
import { customId } from "pipecmd/discord";
import { seenBy, startBot, until, userInstall } from "./harness.js";
import { channels, newId, users } from "./stand-in/world.js";

const go = (run, more = {}) => [{ name: "go", run, ...more }];
const late = (content) => async (ctx) => (await until(() => ctx.interaction.deferred), ctx.reply(content));
const patient = { options: { deferAfter: 2500 } };
const hasty = { options: { deferAfter: 0 } };
const file = { name: "a.txt", attachment: Buffer.from("a") };
const ping = { content: `<@${users.sam.id}> was paid`, allowedMentions: { users: [users.sam.id] } };

describe("after a deferral", () => {
  test.each([
    ["a slow run", late(ping), hasty],
    ["an upload", (ctx) => ctx.reply({ ...ping, files: [file] }), patient],
  ])("for %s, a requested ping notifies once", async (_, run, setup) => {
    const bot = await startBot(go(run), setup);
    expect(seenBy(await bot.slash("go"))).toEqual([ping.content]);
    expect([bot.discord.pinged, bot.errors]).toEqual([[users.sam.id], []]);
  });

  test.each([
    [{ content: "a", flags: MessageFlags.SuppressNotifications }, { flags: 4096 }],
    [{ files: [file], flags: MessageFlags.IsVoiceMessage }, { flags: 8192 }],
    [{ content: "a", tts: true }, { tts: true }],
  ])("what an edit cannot carry is kept (%#)", async (payload, kept) => {
    expect((await (await startBot(go(late(payload)), hasty)).slash("go")).messages).toMatchObject([kept]);
  });

  test("that was private, such a reply stays private", async () => {
    const run = async (ctx) => (
      await ctx.interaction.deferReply({ flags: 64 }),
      ctx.reply({ content: "a", tts: true })
    );
    expect(seenBy(await (await startBot(go(run), patient)).slash("go"))).toEqual(["(a)"]);
  });

  test("a reply that mentions nobody is still one edit", async () => {
    const bot = await startBot(go(late({ ...ping, content: "a" })), hasty);
    expect([seenBy(await bot.slash("go")), bot.discord.requests.length]).toEqual([["a"], 2]);
  });

  test("a new message that Discord refuses leaves an apology, and no placeholder", async () => {
    const bot = await startBot(go(late({ ...ping, embeds: Array(11).fill({ title: "t" }) })), hasty);
    expect(seenBy(await bot.slash("go"))).toEqual(["(Sorry, something went wrong.)"]);
  });
});

describe("an acknowledgement that Discord took, but whose answer was lost,", () => {
  const secret = { content: "a", flags: "Ephemeral" };
  const update = (ctx) => ctx.update("New.");

  test.each<[string, any, any, string[]]>([
    ["a deferral", late("a"), hasty, ["a"]],
    ["a public deferral before private text", late(secret), hasty, ["(a)"]],
    ["a reply", async (ctx) => (await ctx.reply(secret), "b"), patient, ["(a)", "b"]],
  ])("neither loses nor repeats the answer: %s", async (_, run, setup, seen) => {
    const bot = await startBot(go(run), setup);
    bot.discord.intercept(/callback$/, () => ({ status: 502, taken: true }));
    expect([seenBy(await bot.slash("go")), bot.errors]).toEqual([seen, []]);
  });

  test.each([
    ["an update", update, patient],
    ["a deferred update", (ctx) => until(() => ctx.interaction.deferred).then(() => update(ctx)), hasty],
  ])("still edits the message: %s", async (_, run, setup) => {
    const bot = await startBot(go(run), setup);
    bot.discord.intercept(/callback$/, () => ({ status: 502, taken: true }));
    const call = await bot.press(customId("go"));
    expect([call.source.content, seenBy(call), bot.errors]).toEqual(["New.", [], []]);
  });
});

test.each([
  [{ type: 4, data: { content: "Theirs." } }, ["Theirs.", "Ours."]],
  [{ type: 5 }, ["Ours."]],
  [{ type: 9, data: {} }, ["Ours."]],
])("where other code acknowledged first, the answer is added to what it sent (%#)", async (body, seen) => {
  const run = async ({ client, interaction: { id, token } }) => {
    await client.rest.post(Routes.interactionCallback(id, token), { body });
    return "Ours.";
  };
  expect(seenBy(await (await startBot(go(run), patient)).slash("go"))).toEqual(seen);
});

describe("where uploads are limited", () => {
  async function answers(content) {
    const bot = await startBot(
      go((ctx) => ctx.reply(content)),
      { options: { maxParts: 2 } },
    );
    bot.discord.limits.uploads = true;
    const both = [(await bot.say("!go")).split("|"), seenBy(await bot.slash("go"))];
    expect(bot.errors).toMatchObject([{ code: 400001 }, { code: 400001 }]);
    expect(both[0]).toEqual(both[1]);
    return both[0];
  }

  test("a long reply goes as text", async () => {
    expect(await answers("word ".repeat(2000))).toEqual([
      expect.stringMatching(/^word /),
      expect.stringMatching(/too long for chat\.$/),
    ]);
  });

  test("the rest of a reply with a file goes once, with a note", async () => {
    const note = "A file could not be attached.";
    expect(await answers({ content: `${"a".repeat(2000)}b`, files: [file] })).toEqual([
      "a".repeat(2000),
      "b",
      note,
    ]);
    expect(await answers({ files: [file] })).toEqual([note]);
  });

  test("the note does not replace the message that an update was for", async () => {
    const bot = await startBot(go((ctx) => ctx.update({ files: [file] })));
    bot.discord.limits.uploads = true;
    const call = await bot.press(customId("go"));
    expect([call.source.content, ...seenBy(call)]).toEqual(["Pick one.", "A file could not be attached."]);
  });
});

describe("an update after a reply needs no access to the channel", () => {
  const places: [string, (discord) => object][] = [
    [
      "a hidden channel",
      (discord) => (discord.overwrite(channels.general, users.bot, { deny: Can.ViewChannel }), {}),
    ],
    ["a private thread", (discord) => ({ channel: discord.openThread(channels.general, { type: 12 }) })],
    ["a user install", userInstall],
    ["a direct message between users", () => ({ channel: { id: newId(), type: 1 }, context: 2 })],
  ];

  test.each(places)("in %s", async (_, arrange) => {
    const bot = await startBot(
      go(async (ctx) => (await ctx.refuse("Thanks."), ctx.update("New."))),
      patient,
    );
    const call = await bot.press(customId("go"), arrange(bot.discord));
    expect([call.source.content, seenBy(call), bot.errors]).toEqual(["New.", ["(Thanks.)"], []]);
    expect(bot.discord.requests.filter((route) => route.includes("/channels/"))).toEqual([]);
  });

  test("and after the interaction's own reply, it follows up", async () => {
    const bot = await startBot(
      go(async (ctx) => (await ctx.interaction.reply("Thanks."), ctx.update("New."))),
      patient,
    );
    expect([seenBy(await bot.press(customId("go"), userInstall())), bot.errors]).toEqual([
      ["Thanks.", "New."],
      [],
    ]);
  });
});
