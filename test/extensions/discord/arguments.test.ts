import { jest } from "@jest/globals";
import { ChannelType } from "discord.js";
import { arg } from "pipecmd";
import { discordArg } from "pipecmd/discord";
import { botWith } from "../../support/bot.js";
import { seenBy, startBot } from "./harness.js";
import { attachment, channels, member, message, newId, roles, user, users } from "./stand-in/world.js";

afterEach(() => jest.restoreAllMocks());

const show = (value) => (value ? `${value.constructor.name} ${value.id}` : "none");
const taking = (name, type) => ({
  name,
  args: { it: type },
  run: (ctx, { it }) => [it].flat().map(show).join(", "),
});
const specs = [
  taking("user", discordArg.user()),
  taking("member", discordArg.member()),
  taking("members", discordArg.member().variadic()),
  taking("role", discordArg.role()),
  taking("channel", discordArg.channel()),
  taking("text", discordArg.channel(ChannelType.GuildText)),
  taking("message", discordArg.message()),
  taking("file", discordArg.attachment()),
  taking("maybe", discordArg.attachment({ optional: true })),
];
const { ada, sam, lurker, outsider } = users;

async function expectAnswers(bot, rows, fields = {}) {
  const answers = [];
  for (const [line] of rows)
    answers.push([line, (await bot.say(`!${line}`, fields)).split("\n")[0].replace(/^it: /, "")]);
  expect(answers).toEqual(rows);
  expect(bot.errors).toEqual([]);
}

test("a member is a mention, an id, or a name that fits one member of the whole server", async () => {
  await expectAnswers(await startBot(specs), [
    ...[`<@${ada.id}>`, `<@!${ada.id}>`, ada.id, "ADA", "@ada", "countess", '"Ada L"'].map((text) => [
      `member ${text}`,
      `GuildMember ${ada.id}`,
    ]),
    // The other Sam is not in the client's cache yet.
    ["member sam", '"sam" could mean more than one. Use a mention or an id.'],
    [`member ${lurker.id}`, `GuildMember ${lurker.id}`],
    ["member ad", 'There is no member "ad" in this server.'],
    ['member ""', 'There is no member "" in this server.'],
    [`member <@${outsider.id}>`, `There is no member "<@${outsider.id}>" in this server.`],
    [`member <@&${ada.id}>`, `There is no member "<@&${ada.id}>" in this server.`],
    [`member ${"9".repeat(20)}`, `There is no member "${"9".repeat(20)}" in this server.`],
    [`member ${"x".repeat(1500)}`, `There is no member "${"x".repeat(60)}…" in this server.`],
    [`members <@${ada.id}> ${sam.id}`, `GuildMember ${ada.id}, GuildMember ${sam.id}`],
  ]);
});

test("a user need not be a member, and a direct message reveals no names from servers", async () => {
  const bot = await startBot(specs);
  const nobody = newId();
  await expectAnswers(bot, [
    [`user ${outsider.id}`, `User ${outsider.id}`],
    ["user countess", `User ${ada.id}`],
    [`user ${nobody}`, `There is no user "${nobody}".`],
  ]);
  const inPrivate = [
    ["user ada", `User ${ada.id}`],
    ["user mod", 'There is no user "mod".'],
    ...["member ada", "role mods", "channel general"].map((line) => [line, "This works only in a server."]),
  ];
  await expectAnswers(bot, inPrivate, { channel: channels.dm });
});

test("a role is a mention, an id or a unique name", async () => {
  await expectAnswers(await startBot(specs), [
    ...[`<@&${roles.mods.id}>`, roles.mods.id, "mods", "@Mods"].map((text) => [
      `role ${text}`,
      `Role ${roles.mods.id}`,
    ]),
    ["role @everyone", `Role ${roles.everyone.id}`],
    ["role Team", '"Team" could mean more than one. Use a mention or an id.'],
    ["role constructor", 'There is no role "constructor".'],
  ]);
});

test("a channel must be of the right kind, and one that the user can see", async () => {
  const bot = await startBot(specs);
  const { general, lounge, secret } = channels;
  await expectAnswers(bot, [
    ...[`<#${general.id}>`, general.id, "#general"].map((text) => [
      `text ${text}`,
      `TextChannel ${general.id}`,
    ]),
    ["channel general", '"general" could mean more than one. Use a mention or an id.'],
    ["channel lounge", `VoiceChannel ${lounge.id}`],
    ["text lounge", '"lounge" is not one of these kinds of channel: Text.'],
    ["channel secret", 'There is no channel "secret".'],
    [`channel ${secret.id}`, `There is no channel "${secret.id}".`],
  ]);
  await expectAnswers(bot, [["channel secret", `TextChannel ${secret.id}`]], { from: users.owner });
});

test("a message is an id or a link, in this channel, for a user who may read its history", async () => {
  const bot = await startBot(specs);
  const [here, hidden, old] = [channels.general, channels.secret, channels.strict].map(({ id }) =>
    message({ channel_id: id }),
  );
  for (const each of [here, hidden, old]) bot.discord.written.set(each.id, each);
  const link = ({ id, channel_id }) => `https://discord.com/channels/1/${channel_id}/${id}`;
  const missing = expect.stringMatching(/^There is no message/);
  await expectAnswers(bot, [
    [`message ${here.id}`, `Message ${here.id}`],
    [`message ${link(here)}`, `Message ${here.id}`],
    [`message ${link(hidden)}`, missing],
    [`message ${hidden.id}`, missing],
  ]);
  await expectAnswers(bot, [[`message ${old.id}`, missing]], { channel: channels.strict });
});

test("an attachment is the one file of the message, or the one that is named", async () => {
  const bot = await startBot(specs);
  const [a, b] = [attachment("a.png"), attachment("b.png")];
  await expectAnswers(bot, [
    ["file", "Attach a file to your message."],
    ["maybe", "none"],
  ]);
  await expectAnswers(
    bot,
    [
      ["file", `Attachment ${a.id}`],
      ["maybe", `Attachment ${a.id}`],
    ],
    { attachments: [a] },
  );
  const several = [
    ["file", "Several files are attached. Name the one you mean."],
    ["file B.png", `Attachment ${b.id}`],
    [`file ${a.id}`, `Attachment ${a.id}`],
    ["file c.png", 'There is no attached file "c.png".'],
  ];
  await expectAnswers(bot, several, { attachments: [a, b] });
});

test("a slash command gives the resolved objects without a request, and they are validated too", async () => {
  const bot = await startBot(specs);
  const file = attachment("a.png");
  const answer = async (name, type, { id }, more = {}) =>
    seenBy(await bot.slash(name, { it: { type, value: id, ...more } }))[0];
  expect(await answer("user", 6, ada)).toBe(`User ${ada.id}`);
  expect(await answer("user", 6, outsider)).toBe(`User ${outsider.id}`);
  expect(await answer("member", 6, lurker)).toBe(`GuildMember ${lurker.id}`);
  expect(await answer("role", 8, roles.red)).toBe(`Role ${roles.red.id}`);
  expect(await answer("text", 7, channels.general)).toBe(`TextChannel ${channels.general.id}`);
  expect(await answer("file", 11, file, { file })).toBe(`Attachment ${file.id}`);
  expect(bot.discord.requests.filter((route) => route.startsWith("GET"))).toEqual([]);
  expect(await answer("member", 6, outsider)).toContain('There is no member "outsider"');
  expect(await answer("text", 7, channels.lounge)).toContain("not one of these kinds");
  expect(await answer("role", 6, ada)).toContain("There is no role");
  expect(seenBy(await bot.slash("user", { it: Number(ada.id) }))[0]).toContain("There is no user");
});

test("a lookup that fails reaches onError, and the user is not shown its text", async () => {
  const bot = await startBot(specs);
  bot.discord.intercept(/search/, () => ({ status: 403, body: { code: 50001, message: "Missing Access" } }));
  expect(await bot.say("!member ada")).toMatch(/^it: "ada" could not be looked up\. Try again shortly\.\n/);
  expect(bot.errors).toMatchObject([{ code: 50001 }]);
});

test("a nickname is refused when the search is too full to show that it is unique", async () => {
  const bot = await startBot(specs);
  bot.discord.members.push(
    ...Array.from({ length: 1000 }, (_, index) => member(user(`al${index}`), [], index ? null : "al")),
  );
  expect(await bot.say("!member al")).toContain("could mean more than one");
});

test("one message causes at most 25 lookups", async () => {
  const bot = await startBot(specs);
  expect(await bot.say(`!members ${"ada ".repeat(400)}`)).toContain("more than 25 names");
  expect(bot.discord.requests.filter((route) => route.startsWith("GET"))).toHaveLength(25);
});

test("the types compose, are worded by the catalogue, and refuse on another platform", async () => {
  const names = {
    name: "names",
    args: { all: arg.list(discordArg.role().map(({ name }) => name)) },
    run: (ctx, { all }) => all.join(),
  };
  const bot = await startBot([names], { replier: { messages: { discordNoRole: "Keine Rolle {value}." } } });
  expect(await bot.say("!names mods,pipebot")).toBe("Mods,pipebot");
  expect(await bot.say("!names x")).toContain("Keine Rolle x.");
  jest.spyOn(console, "warn").mockImplementation(() => undefined);
  for (const name of ["user", "member", "role", "channel", "message", "file"])
    expect(await botWith(specs).outcome(`!${name} ${ada.id}`)).toEqual(["invalidValue"]);
  expect(() => discordArg.channel("text" as any)).toThrow("must be a ChannelType");
});

test("a type that is read outside Discord tells the developer, once", async () => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => undefined);
  const own = ["member", "user", "attachment"].map((type) => taking(type, discordArg[type]()));
  await (await startBot(own)).say(`!member ${ada.id}`);
  expect(warn).not.toHaveBeenCalled();
  const { reply } = botWith(own);
  const job = { platform: "discord", guild: { id: "1" } };
  for (let round = 0; round < 2; round++) {
    await reply(`!member ${ada.id}`, job);
    await reply("", { ...job, invocation: { path: ["user"], options: { it: { id: ada.id } } } });
    await reply("!attachment", job);
  }
  expect(warn.mock.calls).toEqual(
    own.map(({ name }) => [expect.stringContaining(`discordArg.${name}() can find nothing`)]),
  );
});
