import { ChannelType, PermissionFlagsBits as Can } from "discord.js";
import fc from "fast-check";
import { arg, createRegistry } from "pipecmd";
import {
  botPermissions,
  discordArg,
  dmOnly,
  guildOnly,
  memberPermissions,
  toSlashCommands,
} from "pipecmd/discord";
import { checkDefinitions } from "./stand-in/rules.js";

const run = () => "";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const record = (count, value) => Object.fromEntries(times(count, (index) => [`a${index}`, value]));
const menu = (name, type: any = discordArg.user()) => ({
  meta: { discord: { menu: name } },
  args: { it: type },
  run,
});

function define(...specs): any[] {
  const definitions = toSlashCommands(createRegistry<any>().add(...specs));
  checkDefinitions(JSON.parse(JSON.stringify(definitions)), []);
  return definitions;
}
const outline = ({ name, type, options }) => (options ? { [`${name}:${type}`]: options.map(outline) } : name);

test("a command becomes a definition, with its required options first", () => {
  const flags = { dryRun: arg.boolean(), why: arg.string().required() };
  expect(
    define({
      name: "Give",
      aliases: ["g"],
      description: " Gives. ",
      args: { to: arg.string().describe("Who."), n: arg.number().default(1) },
      flags,
      run,
    }),
  ).toEqual([
    {
      type: 1,
      name: "give",
      description: "Gives.",
      default_member_permissions: null,
      contexts: [0, 1, 2],
      options: [
        { type: 3, name: "to", description: "Who.", required: true },
        { type: 3, name: "why", description: "why", required: true },
        { type: 10, name: "n", description: "n", required: false },
        { type: 5, name: "dry-run", description: "dry-run", required: false },
      ],
    },
  ]);
});

test.each<[any, object]>([
  [arg.string({ min: 2, max: 9 }), { type: 3, min_length: 2, max_length: 9 }],
  [arg.string({ max: 10_000 }), { type: 3 }],
  [arg.integer({ min: 0.5, max: 9.5 }), { type: 4, min_value: 1, max_value: 9 }],
  [arg.number({ min: 0, max: 1e300 }), { type: 10, min_value: 0 }],
  [arg.enum(["Red"]), { type: 3, choices: [{ name: "Red", value: "Red" }] }],
  [arg.enum(times(30, String)).complete(() => []), { type: 3, autocomplete: true }],
  [arg.integer().complete(() => []), { type: 4, autocomplete: true }],
  [arg.boolean().complete(() => []), { type: 5 }],
  [arg.duration(), { type: 3 }],
  [arg.list(discordArg.role()), { type: 3 }],
  [arg.integer({ min: 1 }).variadic(), { type: 3 }],
  [discordArg.user(), { type: 6 }],
  [discordArg.member().map(({ id }) => id), { type: 6 }],
  [discordArg.channel(), { type: 7 }],
  [discordArg.channel(ChannelType.GuildText, ChannelType.GuildVoice), { type: 7, channel_types: [0, 2] }],
  [discordArg.role(), { type: 8 }],
  [discordArg.message(), { type: 3 }],
  [discordArg.attachment(), { type: 11 }],
  [discordArg.attachment({ optional: true }), { type: 11, required: false }],
])("an argument type becomes an option (%#)", (type, option) => {
  expect(define({ name: "go", args: { it: type }, run })[0].options).toEqual([
    { name: "it", description: "it", required: true, ...option },
  ]);
});

test("subcommands nest and inherit flags, a parent that runs is its own subcommand, and the hidden stay out", () => {
  const definitions = define(
    {
      name: "tag",
      args: "<name>",
      flags: { all: arg.boolean() },
      run,
      subcommands: {
        list: { run },
        admin: { subcommands: { drop: { run } } },
        secret: { hidden: true, run },
      },
    },
    { name: "lone", run, subcommands: { text: { meta: { discord: { slash: false } }, run } } },
    { name: "empty", subcommands: { secret: { hidden: true, run } } },
    { name: "?!", hidden: true, run },
    { name: "look", pattern: "look at *", args: "<thing>", run },
  );
  expect(definitions.map(outline)).toEqual([
    {
      "tag:1": [{ "tag:1": ["name", "all"] }, { "list:1": ["all"] }, { "admin:2": [{ "drop:1": ["all"] }] }],
    },
    { "lone:1": [] },
    { "look:1": ["thing"] },
  ]);
});

test("overloads share one list of options, which lets through what any of them takes", () => {
  const overloads = [
    { args: { to: discordArg.member(), n: arg.integer({ max: 1 }), why: arg.string() }, run },
    { args: { to: discordArg.role(), n: arg.integer({ max: 9 }) }, run },
  ];
  expect(define({ name: "go", overloads })[0].options).toEqual([
    { type: 3, name: "to", description: "to", required: true },
    { type: 4, name: "n", description: "n", required: true },
    { type: 3, name: "why", description: "why", required: false },
  ]);
});

test("Discord is told the permissions and places that every subcommand demands", () => {
  const needs = (...names) => ({ checks: [memberPermissions(...names)], run });
  const definitions = define(
    {
      name: "a",
      checks: [
        memberPermissions("BanMembers"),
        memberPermissions("KickMembers"),
        botPermissions("ManageRoles"),
      ],
      run,
    },
    { name: "b", subcommands: { x: needs("BanMembers", "KickMembers"), y: needs("BanMembers") } },
    { name: "c", subcommands: { x: needs("BanMembers"), y: { run } } },
    { name: "d", checks: [guildOnly()], subcommands: { x: { run } } },
    { name: "e", checks: [dmOnly()], run },
    { name: "f", hidden: true, checks: [memberPermissions("KickMembers")], subcommands: { x: menu("Kick") } },
  );
  expect(definitions.map((each) => [each.name, each.default_member_permissions, each.contexts])).toEqual([
    ["a", `${Can.BanMembers | Can.KickMembers}`, [0]],
    ["b", `${Can.BanMembers}`, [0]],
    ["c", null, [0, 1, 2]],
    ["d", null, [0]],
    ["e", null, [1, 2]],
    ["Kick", `${Can.KickMembers}`, [0]],
  ]);
});

test("a context menu's kind follows its first argument", () => {
  const definitions = define(
    { name: "a", ...menu("Look Up") },
    { name: "b", hidden: true, ...menu("Look Up", discordArg.message()) },
  );
  expect(definitions.map(({ type, name }) => [type, name])).toEqual([
    [1, "a"],
    [2, "Look Up"],
    [3, "Look Up"],
  ]);
});

test("what is exactly at a limit is accepted", () => {
  const full = {
    name: "x".repeat(32),
    description: "😀".repeat(100),
    flags: record(25, arg.enum(times(25, String))),
    run,
  };
  expect(define(full, ...times(99, (index) => ({ name: `c${index}`, run })))).toHaveLength(100);
});

test.each<[any, string]>([
  [{ name: "x".repeat(33) }, "its name must be 1 to 32"],
  [{ name: "a.b" }, 'Command "a.b": its name must be'],
  [
    { description: "x".repeat(101) },
    'Command "go": its description has 101 characters, and Discord allows 1 to 100',
  ],
  [{ args: { ["x".repeat(33)]: arg.string() } }, `Command "go": the name of args.${"x".repeat(33)} must be`],
  [
    { subcommands: { on: { flags: { a: arg.string().describe("x".repeat(101)) }, run } } },
    'Command "go on": the description of flags.a has 101',
  ],
  [{ flags: record(26, arg.string()) }, 'Command "go": it has 26 arguments and flags, and Discord allows 25'],
  [{ subcommands: record(25, { run }) }, 'Command "go": it has 26 subcommands'],
  [
    { args: { a: arg.enum(times(26, String)) } },
    'Command "go": args.a has 26 choices, and Discord allows 25; offer them with .complete()',
  ],
  [{ args: { a: arg.enum(["x".repeat(101)]) } }, "a choice of args.a has 101 characters"],
  [{ args: { a: arg.string({ min: 6001 }) } }, "args.a must allow a length from 1 to 6000"],
  [
    { args: { myId: arg.string(), "my-id": arg.string() } },
    'two of its arguments and flags would be named "my-id"',
  ],
  [{ subcommands: { go: { run } } }, 'two of its subcommands would be named "go"'],
  [
    { subcommands: { a: { subcommands: { b: { subcommands: { c: { run } } } } } } },
    'Command "go a b": its subcommands lie deeper',
  ],
  [
    { flags: record(2, arg.enum(times(25, (index) => `${index}`.padEnd(80, "x")))) },
    "have 8012 characters in all, and Discord allows 8000",
  ],
  [menu("x".repeat(33)), 'Command "go": meta.discord.menu has 33 characters'],
  [menu("Go", arg.string()), "meta.discord.menu needs a first argument of"],
  [{ ...menu("Go"), flags: { why: arg.string().required() } }, "make why optional"],
  [{ meta: { discord: { slash: "no" } } }, 'Command "go", meta.discord: slash must be true or false'],
])("a broken limit names the command and the field (%#)", (spec, message) => {
  expect(() => define({ name: "go", run, ...spec })).toThrow(message);
});

test("too many commands or menu entries, and two entries of one name, are named", () => {
  expect(() => define(...times(101, (index) => ({ name: `c${index}`, run })))).toThrow(
    '101 slash commands and Discord allows 100; the first too many is "c100"',
  );
  expect(() => define(...times(16, (index) => ({ name: `c${index}`, ...menu(`M${index}`) })))).toThrow(
    "16 user menu entries",
  );
  expect(() => define({ name: "a", ...menu("M") }, { name: "b", ...menu("M") })).toThrow(
    'two user menu entries are named "M"',
  );
});

test("any registry is either refused here or accepted by the stand-in", () => {
  const name = fc
    .string({ unit: fc.constantFrom(..."abcXYİßé日_-1"), maxLength: 20 })
    .map((rest) => `n${rest}`);
  const type = fc.constantFrom<any>(
    arg.string({ max: 0.5 }),
    arg.integer({ min: -0.5 }).required(),
    arg.enum(["a", " b"]),
    discordArg.attachment(),
    arg.url().variadic(),
  );
  const { command } = fc.letrec((tie) => ({
    command: fc.record({
      description: fc.string({ maxLength: 102 }),
      flags: fc.dictionary(name, type, { maxKeys: 2 }),
      run: fc.constant(run),
      subcommands: fc.oneof(
        { maxDepth: 3 },
        fc.constant({}),
        fc.dictionary(name, tie("command"), { maxKeys: 2 }),
      ),
    }),
  }));
  let accepted = 0;
  const holds = fc.property(name, command, (root, spec: object) => {
    try {
      accepted += define({ name: root, ...spec }).length;
    } catch (error) {
      expect(error.message).toMatch(/^Command "/);
    }
  });
  fc.assert(holds, { seed: 4, numRuns: 500 });
  expect(accepted).toBeGreaterThan(100);
});
