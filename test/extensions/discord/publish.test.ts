import { ChannelType, Client, Routes } from "discord.js";
import { arg, createRegistry } from "pipecmd";
import { discordArg, memberPermissions, publishCommands, toSlashCommands } from "pipecmd/discord";
import { startBot, startClient } from "./harness.js";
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

describe("the age gate, translations and install types", () => {
  const colour = arg.enum(["red", "constructor"]);
  const paint = (discord = {}, more = {}) => ({
    name: "paint",
    meta: { discord },
    flags: { dryRun: arg.boolean() },
    subcommands: { wall: { args: { colour }, run, ...more } },
  });
  const de = (text) => ({ de: text });

  test("stay as they are registered, at every depth, where the registry says nothing of them", async () => {
    const { discord, client } = await startClient();
    await publishCommands(client, registry(paint()));
    const [command] = discord.commands[""];
    const option = command.options[0].options[0];
    Object.assign(command, { nsfw: true, integration_types: [0, 1], name_localizations: de("malen") });
    option.description_localizations = de("Farbe");
    option.choices[0].name_localizations = de("rot");
    const before = structuredClone(command);
    expect(await publishCommands(client, registry(paint()))).toEqual(unchanged);
    expect(await publishCommands(client, registry(paint(), ping))).toMatchObject({
      created: ["ping"],
      updated: [],
    });
    expect(discord.commands[""][0]).toEqual({
      ...before,
      id: expect.any(String),
      version: expect.any(String),
    });

    const changed = paint({}, { args: { colour: arg.integer() } });
    expect((await publishCommands(client, registry(changed, ping))).updated).toEqual(["paint"]);
    expect(discord.commands[""][0].nsfw).toBe(true);
    expect(discord.commands[""][0].options[0].options[0]).toEqual({ ...option, type: 4, choices: undefined });
  });

  test.each([[undefined], [guildId]])(
    "are decided by meta.discord, and each change is an update (server: %s)",
    async (scope) => {
      const { discord, client } = await startClient();
      const publish = (settings) => publishCommands(client, registry(paint(settings)), { guildId: scope });
      await publish({});
      for (const [settings, registered] of [
        [{ nsfw: true }, { nsfw: true }],
        [{ localizations: { id: { name: "cat" } } }, { nsfw: true, name_localizations: { id: "cat" } }],
        [{ localizations: { id: { name: "lukis" } } }, { name_localizations: { id: "lukis" } }],
        [{ nsfw: false }, { nsfw: false }],
        ...(scope ? [] : [[{ integrationTypes: [1, 0] }, { integration_types: [0, 1] }]]),
        [{ localizations: {} }, { name_localizations: expect.not.objectContaining({ id: "lukis" }) }],
      ]) {
        expect((await publish(settings)).updated).toEqual(["paint"]);
        expect(discord.commands[scope ?? ""][0]).toMatchObject(registered);
        expect(await publish(settings)).toEqual(unchanged);
      }
      if (scope) expect(await publish({ integrationTypes: [1] })).toEqual(unchanged);
    },
  );

  test("reach subcommands, inherited flags, choices and menu entries", () => {
    const wall = {
      name: "Wand",
      options: { colour: { description: "Die Farbe.", choices: { red: "Rot" } } },
    };
    const root = { nsfw: true, localizations: de({ name: "malen", options: { dryRun: { name: "probe" } } }) };
    const menu = { meta: { discord: { menu: "Ban", nsfw: true, localizations: de({ menu: "Sperren" }) } } };
    const commands = registry(paint(root, { meta: { discord: { localizations: de(wall) } } }), ban(menu));
    const choices = [{ name_localizations: de("Rot") }, { name_localizations: {} }];
    const options = [
      { description_localizations: de("Die Farbe."), choices },
      { name_localizations: de("probe") },
    ];
    expect(toSlashCommands(commands)).toMatchObject([
      { nsfw: true, name_localizations: de("malen"), options: [{ name_localizations: de("wand"), options }] },
      { name: "ban" },
      { name: "Ban", nsfw: true, name_localizations: de("Sperren") },
    ]);
  });

  test.each<[object, string]>([
    [{ nsfw: true }, 'to a whole slash command, so set them on "paint"'],
    [{ integrationTypes: ["user"] }, "integrationTypes must list"],
    [{ localizations: { en: {} } }, "localizations.en: Discord has no such locale; use one of"],
    [{ localizations: de({ nam: "a" }) }, '"nam" is not known'],
    [{ localizations: de({ name: "a b" }) }, "the de name must be 1 to 32"],
    [{ localizations: de({ description: "x".repeat(101) }) }, "the de description has 101 characters"],
    [{ localizations: de({ options: { color: {} } }) }, '"color" is not known; use colour, dryRun'],
    [{ localizations: de({ options: { colour: { choices: { blue: "a" } } } }) }, '"blue" is not known'],
    [{ localizations: de({ options: { colour: { name: "dry-run" } } }) }, 'would be named "dry-run"'],
  ])("name the command and the fix when they are wrong (%#)", (discord, message) => {
    const define = () => toSlashCommands(registry(paint({}, { meta: { discord } })));
    expect(define).toThrow(message);
    expect(define).toThrow('Command "paint wall"');
  });

  test("warn of a text command that the gate leaves open", async () => {
    const gated = { meta: { discord: { nsfw: true } } };
    const specs = [paint({ nsfw: true }), { ...ping, ...gated, checks: [() => true] }];
    expect((await startBot(specs)).warnings).toEqual([
      expect.stringContaining('Command "paint wall" is nsfw'),
    ]);
    expect((await startBot(specs, { options: { textCommands: false } })).warnings).toEqual([]);
  });
});

test("a command that was registered without contexts is written again, so that it reaches group chats", async () => {
  const { discord, client } = await startClient();
  const body = [{ type: 1, name: "ping", description: "ping" }];
  await client.rest.put(Routes.applicationCommands(client.user.id), { body });
  expect((await publishCommands(client, registry(ping))).updated).toEqual(["ping"]);
  expect(discord.commands[""][0].contexts).toEqual([0, 1, 2]);
});
