import { jest } from "@jest/globals";
import { arg, complete, createRegistry, defineCommand, formatHelp, formatUsage, helpCommand } from "pipecmd";
import { botWith, echo as run } from "../../support/bot.js";

const { commands, reply } = botWith(
  [
    {
      name: "give",
      aliases: ["pay"],
      description: "Gives points.",
      args: "<player> <amount:number> [note]",
      run,
    },
    {
      name: "paint",
      args: {
        colour: arg.enum(["red", "green", "dark blue"]).describe("The new colour."),
        who: arg
          .string()
          .optional()
          .complete(async (partial, ctx) => [ctx.user.name, "bob"]),
      },
      flags: {
        coats: arg.integer().default(2).alias("c").describe("How many."),
        finish: arg.enum(["matt", "gloss"]),
        dryRun: arg.boolean(),
      },
      run,
    },
    {
      name: "config",
      subcommands: {
        show: { description: "Shows it.", run },
        reset: { permissions: ["admin"], run },
        debug: { hidden: true, run },
      },
    },
    { name: "purge", permissions: ["admin"], subcommands: { all: { flags: { force: arg.boolean() }, run } } },
    { name: "secret", hidden: true, flags: { force: arg.boolean() }, run },
  ],
  { replier: { commandNotFound: true } },
);
commands.add(helpCommand(commands));
const admin = { held: ["admin"] };

test("formatUsage writes a line that can be typed, in a replaceable style", () => {
  expect(formatUsage(commands.get("give"), { prefix: "!" })).toBe("!give <player> <amount:number> [note]");
  const ban = defineCommand({
    name: "ban",
    args: "<who> [why]...",
    flags: { s: arg.boolean(), days: arg.integer().required() },
    run,
  });
  expect(formatUsage(ban)).toBe("ban <who> [-s] --days <integer> [why]...");
  expect(
    formatUsage(commands.get("give"), { style: { command: (text) => `**${text}**`, typed: (name) => name } }),
  ).toBe("**give** <player> <amount> [note]");
  expect(formatUsage(defineCommand({ name: "page", pattern: "page *=*", args: "<who> <text>", run }))).toBe(
    "page <who>=<text>",
  );
});

test("help lists what the user may run", async () => {
  expect(await reply("!help")).toBe(
    "Commands:\n  !give - Gives points.\n  !paint\n  !config\n  !help - Lists the commands, or explains one.\n!help <command> explains one command.",
  );
  expect(await reply("!help", admin)).toContain("!purge");
});

test("help explains a command down to flags, defaults and subcommands", async () => {
  expect((await reply("!help !paint")).split("\n")).toEqual([
    "Usage: !paint <colour:red|green|dark blue> [who] [--coats <integer>] [--finish <matt|gloss>] [--dry-run]",
    "Arguments:",
    "  <colour:red|green|dark blue> - The new colour.",
    "  [who]",
    "Flags:",
    "  -c, --coats <integer> - How many. (default: 2)",
    "  --finish <matt|gloss>",
    "  --dry-run",
  ]);
  expect(await reply("!help config")).toBe(
    "Usage: !config <subcommand>\nSubcommands:\n  !config show - Shows it.",
  );
  expect(await reply("!help config reset", admin)).toBe("Usage: !config reset");
  expect(await reply("!help pay")).toContain("Aliases: pay");
});

test.each([
  ["!gvie", "Did you mean !give?"],
  ["!config shwo", "Did you mean show? Choose from: show."],
  ["!paint red --coast 1", "Did you mean --coats?"],
  ["!paint gren", "Did you mean green?"],
  ["!help pant", "Did you mean !paint?"],
])("%s is answered with %s", async (input, suggestion) => {
  expect(await reply(input)).toContain(suggestion);
});

test.each([
  "!purg",
  "!secre",
  "!config rese",
  "!config debu",
  "!purge",
  "!purge al",
  "!help purg",
  "!help secret",
  "!help purge all",
  "!help config reset",
  "!zzzzz",
])("%s gives away nothing hidden or forbidden", async (input) => {
  expect(await reply(input)).not.toMatch(/Did you mean|Usage|reset\b(?!")|debug|all\b(?!")/);
});

test("a stranger gets one answer from a guarded group, and a hidden group names no subcommand", async () => {
  expect(
    new Set(await Promise.all(["!purge", "!purge al", "!purge all"].map((line) => reply(line)))).size,
  ).toBe(1);
  expect(await botWith([{ name: "s", hidden: true, subcommands: { wipe: { run } } }]).reply("!s wpe")).toBe(
    '!s has no subcommand "wpe".',
  );
});

test("a user who has the permission is told", async () => {
  expect(await reply("!purg", admin)).toContain("Did you mean !purge?");
  expect(await reply("!config", admin)).toContain("show, reset.");
});

test("help does not show the default of a password", async () => {
  const key = arg.string().default("hunter2").prompt({ kind: "password", message: "Key?" });
  const help = await formatHelp(createRegistry().add({ name: "c", flags: { key }, run }), ["c"]);
  expect(help).toBe("Usage: c [--key <text>]\nFlags:\n  --key <text>");
});

test("suggestions are not computed unless shown", async () => {
  const quiet = botWith([{ name: "give", run }]);
  const list = jest.spyOn(quiet.commands, "list");
  expect(await quiet.outcome("!gvie")).toBe("commandNotFound");
  expect(list).not.toHaveBeenCalled();
});

test.each([
  ["", ["give", "paint", "config", "help"]],
  ["P", ["paint"]],
  ["config ", ["show"]],
  ["paint ", ["red", "green", '"dark blue"']],
  ["paint red ", ["ada", "bob"]],
  ["paint -c 1 g", ["green"]],
  ["paint red --", ["--coats", "--finish", "--dry-run"]],
  ["paint --dry-run red bob ", ["--coats", "--finish"]],
  ["paint --finish ", ["matt", "gloss"]],
  ["paint --finish=g", ["--finish=gloss"]],
  ["paint red bob -- -", []],
  ["help c", ["config"]],
  ["help config ", []],
  ["nope ", []],
  ["secret -", []],
  ["purge ", []],
  ["purge all -", []],
  [["paint", "d"], ["dark blue"]],
  [["paint", "dark blue", "b"], ["bob"]],
  [["config", ""], ["show"]],
])("complete(%j) gives %j", async (text, expected) => {
  expect(await complete(commands, text, { user: { name: "ada" } })).toEqual(expected);
});

test("complete offers no flag in place of a required value", async () => {
  const kick = createRegistry().add({ name: "kick", args: "<who>", flags: { days: arg.integer() }, run });
  expect([await complete(kick, "kick "), await complete(kick, "kick ada ")]).toEqual([[], ["--days"]]);
});

test("complete follows the user's permissions, and denies if they cannot be read", async () => {
  expect(await complete(commands, "pu", { getPermissions: () => ["admin"] })).toEqual(["purge"]);
  expect(await complete(commands, "pu", { getPermissions: () => Promise.reject(new Error("down")) })).toEqual(
    [],
  );
});
