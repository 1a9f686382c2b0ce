import { ChannelType, Client } from "discord.js";
import { arg, createRegistry } from "pipecmd";
import { discordArg, memberPermissions, publishCommands } from "pipecmd/discord";
import { startClient } from "./harness.js";
import { guildId, newId } from "./stand-in/world.js";

const run = () => "";
const ping = { name: "ping", run };
const ban = (more = {}) => ({
  name: "ban",
  meta: { discord: { menu: "Ban" } },
  args: { who: discordArg.member(), days: arg.integer({ min: 0 }).optional() },
  flags: { why: arg.enum(["spam"]), log: discordArg.channel(ChannelType.GuildVoice, ChannelType.GuildText) },
  checks: [memberPermissions("BanMembers")],
  run,
  ...more,
});
const registry = (...specs) => createRegistry<any>().add(...specs);
const writes = ({ requests }) => requests.filter((route) => route.startsWith("PUT")).length;
const unchanged = { changed: false, created: [], updated: [], removed: [] };

test.each([[undefined], [guildId]])(
  "commands are written once, and not again while they are the same (server: %s)",
  async (scope) => {
    const { discord, client } = await startClient();
    const options = { guildId: scope };
    expect(await publishCommands(client, registry(ping, ban()), options)).toEqual({
      ...unchanged,
      changed: true,
      created: ["ping", "ban", "Ban"],
    });
    expect(await publishCommands(client, registry(ban(), ping), options)).toEqual(unchanged);
    expect(writes(discord)).toBe(1);
    expect(discord.commands[scope ?? ""].map(({ name }) => name)).toEqual(["ping", "ban", "Ban"]);
    expect(discord.commands[""]).toHaveLength(scope ? 0 : 3);
  },
);

test("each kind of difference is noticed", async () => {
  const { client } = await startClient();
  const who = discordArg.member();
  for (const change of [
    { description: "Bans." },
    { checks: [] },
    { checks: [memberPermissions("KickMembers")] },
    { args: { who, days: arg.integer().optional() } },
    { args: { who: who.optional(), days: arg.integer({ min: 0 }).optional() } },
    {
      args: {
        who,
        days: arg
          .integer({ min: 0 })
          .optional()
          .complete(() => []),
      },
    },
    { flags: { ...ban().flags, why: arg.enum(["ham"]) } },
    { flags: { ...ban().flags, log: discordArg.channel(ChannelType.GuildText) } },
  ]) {
    await publishCommands(client, registry(ban()));
    expect((await publishCommands(client, registry(ban(change)))).updated).toContain("ban");
  }
});

test("what the registry lacks is removed, except an entry point and what `keep` spares", async () => {
  const { discord, client } = await startClient();
  const theirs = {
    id: newId(),
    type: 1,
    name: "theirs",
    description: "x",
    name_localizations: { de: "ihre" },
  };
  const entry = { id: newId(), type: 4, name: "launch", handler: 2 };
  discord.commands[""] = [theirs, entry, { id: newId(), type: 1, name: "old", description: "x" }];
  const keep = ({ name }) => name === "theirs";
  expect(await publishCommands(client, registry(ping), { keep })).toMatchObject({
    created: ["ping"],
    removed: ["old"],
  });
  expect(discord.commands[""]).toMatchObject([theirs, entry, { name: "ping" }]);
  expect(await publishCommands(client, registry(ping), { keep })).toEqual(unchanged);

  const hundred = registry(...Array.from({ length: 100 }, (_, index) => ({ name: `c${index}`, run })));
  await expect(publishCommands(client, hundred, { keep })).rejects.toThrow(
    "with the commands that it keeps: there are 101",
  );
  expect(writes(discord)).toBe(1);
});

test("a mistake is refused before any request", async () => {
  const { discord, client } = await startClient();
  await expect(publishCommands(client, registry({ name: "a.b", run }))).rejects.toThrow('Command "a.b"');
  await expect(publishCommands(client, registry(ping), { guildId: "" })).rejects.toThrow(
    "guildId must be a server's id",
  );
  await expect(publishCommands(client, registry(ping), { guildID: guildId } as any)).rejects.toThrow(
    '"guildID" is not known',
  );
  await expect(publishCommands(client, [ping] as any)).rejects.toThrow("give it a registry");
  expect(discord.requests).toEqual([]);
});

test("it needs a token, but need not wait for the client to be ready", async () => {
  const { discord } = await startClient();
  const client = new Client({ intents: [], rest: { api: discord.api } });
  try {
    client.token = null;
    await expect(publishCommands(client, registry(ping))).rejects.toThrow("log the client in first");
    client.rest.setToken((client.token = "token"));
    expect((await publishCommands(client, registry(ping))).created).toEqual(["ping"]);
  } finally {
    await client.destroy();
  }
});
