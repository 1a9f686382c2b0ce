import { PermissionFlagsBits } from "discord.js";
import { botPermissions, dmOnly, guildOnly, guildOwner, memberPermissions } from "pipecmd/discord";
import { botWith } from "../../support/bot.js";
import { seenBy, startBot } from "./harness.js";
import { channels, newId, users } from "./stand-in/world.js";

const specs = Object.entries({
  guild: guildOnly(),
  dm: dmOnly(),
  owner: guildOwner(),
  ban: memberPermissions("BanMembers", PermissionFlagsBits.SendMessages),
  kick: botPermissions("KickMembers"),
  admin: botPermissions("KickMembers", "SendTTSMessages", "ManageRoles"),
}).map(([name, check]) => ({ name, checks: [check], run: () => "ok" }));
const inServer = "This works only in a server.";

test("the checks agree for text and slash commands", async () => {
  const bot = await startBot(specs);
  const dm = { channel: channels.dm };
  const rows: [string, object, string][] = [
    ["guild", {}, "ok"],
    ["dm", dm, "ok"],
    ["dm", {}, "This works only in a direct message."],
    ["owner", { from: users.owner }, "ok"],
    ["owner", { from: users.mod }, "Only the server's owner can do this."],
    ["ban", { from: users.mod }, "ok"],
    ["ban", {}, "You need these permissions here: Ban Members."],
    ["kick", {}, "ok"],
    ["admin", {}, "I need these permissions here: Send TTS Messages, Manage Roles."],
    ...["guild", "owner", "ban", "kick"].map((name): any => [name, { ...dm, from: users.owner }, inServer]),
  ];
  for (const [name, fields, answer] of rows) {
    expect([name, await bot.say(`!${name}`, fields)]).toEqual([name, answer]);
    expect(seenBy(await bot.slash(name, {}, fields))).toEqual([answer === "ok" ? answer : `(${answer})`]);
  }
});

test("a channel's overwrites count, and the owner has every permission", async () => {
  const bot = await startBot(specs);
  const channel = channels.strict;
  expect(await bot.say("!ban", { from: users.mod, channel })).toContain("Ban Members");
  expect(await bot.say("!kick", { channel })).toContain("Kick Members");
  expect(await bot.say("!ban", { from: users.owner, channel })).toBe("ok");
});

test("they deny where the answer is unknown", async () => {
  const bot = await startBot(specs);
  // A message without its member, from someone who is not cached.
  expect(await bot.say("!ban", { from: users.outsider })).toContain("You need these permissions");
  // A server that the bot is not in, as when a user has installed the app.
  const elsewhere = {
    from: users.owner,
    guild_id: newId(),
    channel: { ...channels.general, id: newId() },
    app_permissions: undefined,
  };
  expect(seenBy(await bot.slash("owner", {}, elsewhere))).toEqual(["(Only the server's owner can do this.)"]);
  expect(seenBy(await bot.slash("kick", {}, elsewhere))).toEqual([
    "(I need these permissions here: Kick Members.)",
  ]);
  expect(bot.errors).toEqual([]);

  const other = botWith(specs);
  for (const name of ["owner", "ban", "kick"])
    expect(await other.outcome(`!${name}`, { guild: { id: "1" } })).toBe("failedChecks");
  expect(await other.outcome("!dm")).toBe("failedChecks");
});

test("a failure carries its code and what is missing, and is worded by the catalogue", async () => {
  const catalogue = { discordMemberPermissions: "Fehlt: {permissions}" };
  const { result }: any = await botWith(specs).send("!ban", { guild: { id: "1" }, catalogue });
  expect(result.data.reason.checks).toEqual([
    {
      pass: false,
      code: "discordMemberPermissions",
      message: "Fehlt: Ban Members, Send Messages",
      permissions: ["BanMembers", "SendMessages"],
    },
  ]);
});

test.each([
  [[]],
  [["BanMember"]],
  [[undefined]],
  [["BanMembers", undefined]],
  [[["BanMembers", undefined]]],
  [[0n]],
  [[1n << 200n]],
])("a permission that is none throws (%#)", (given: any) =>
  expect(() => memberPermissions(...given)).toThrow("memberPermissions(): give it one or more permissions"),
);
