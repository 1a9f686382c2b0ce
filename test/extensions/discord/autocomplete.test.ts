import { arg } from "pipecmd";
import { dmOnly, memberPermissions } from "pipecmd/discord";
import { getPermissions, slashData, startBot } from "./harness.js";
import { channels, users } from "./stand-in/world.js";

const offering = (name, type, more = {}) => ({ name, args: { myItem: type }, run: () => "ran", ...more });
const fruit = arg.string().complete(() => ["Apple", "apricot", "red plum", "Apple", "", "a".repeat(101)]);

async function suggested(bot, name, value, { type = 3, from = users.ada, channel = channels.general } = {}) {
  const call = await bot.interact(4, slashData(name, { "my-item": { type, value, focused: true } }), {
    from,
    channel,
    focusedType: type,
  });
  expect(call.acks).toEqual([8]);
  return call.choices.map((choice) => choice.value);
}

test("suggestions start with what was typed, and stay within Discord's limits", async () => {
  const numbers = arg.integer().complete(() => ["x", "1.5", ...Array.from({ length: 40 }, (_, n) => `${n}`)]);
  const own = arg
    .string()
    .complete((partial, ctx: any) => [`${partial}${ctx.user.name}${ctx.autocomplete.commandName}`]);
  const bot = await startBot([
    offering("fruit", fruit),
    offering("n", numbers),
    offering("all", fruit.variadic()),
    offering("own", own),
  ]);
  expect(await suggested(bot, "fruit", "A")).toEqual(["Apple", "apricot"]);
  expect(await suggested(bot, "fruit", "")).toEqual(["Apple", "apricot", "red plum"]);
  expect(await suggested(bot, "n", "", { type: 4 })).toEqual([...Array(25).keys()]);
  expect(await suggested(bot, "all", "Apple r")).toEqual(['Apple "red plum"']);
  expect(await suggested(bot, "own", "x")).toEqual(["xadaown"]);
  expect(await suggested(bot, "gone", "")).toEqual([]);
  expect(bot.errors).toEqual([]);
});

test("someone who may not use a command gets none of its suggestions", async () => {
  const specs = [
    offering("listed", fruit, { permissions: ["fruit"] }),
    {
      name: "group",
      checks: [memberPermissions("BanMembers")],
      subcommands: { sub: offering("sub", fruit) },
    },
    offering("own", fruit, { checks: [async (ctx) => ({ pass: ctx.user.id === users.sam.id })] }),
    offering("hidden", fruit, { hidden: true }),
  ];
  const bot = await startBot(specs, { options: { context: { getPermissions } } });
  for (const [name, from] of [
    ["listed", users.owner],
    ["group sub", users.mod],
    ["own", users.sam],
  ] as const) {
    expect(await suggested(bot, name, "r", { from })).toEqual(["red plum"]);
    expect(await suggested(bot, name, "r")).toEqual([]);
  }
  expect(await suggested(bot, "hidden", "r", { from: users.owner })).toEqual([]);
  // Without `getPermissions`, nobody has any.
  expect(await suggested(await startBot(specs), "listed", "r", { from: users.owner })).toEqual([]);
});

test("a check that reads the arguments is left for the call itself", async () => {
  const checks = [(ctx, { myItem }) => myItem.length > 1, (ctx) => "myItem" in ctx.args];
  const bot = await startBot([offering("go", fruit, { checks })]);
  expect([await suggested(bot, "go", "r"), bot.errors]).toEqual([["red plum"], []]);
});

test.each([
  ["banned", { checks: [(ctx) => !ctx.banned] }],
  ["banned", { checks: [(ctx) => !("banned" in ctx)] }],
  ["db", { checks: [async (ctx) => ctx.db.admins.includes(ctx.user.id)] }],
  ["interaction", { checks: [(ctx) => !ctx.interaction?.member.pending] }],
  ["the whole context", { checks: [(ctx) => !{ ...ctx }.banned] }],
  ["muted", { permissions: ["fruit"] }],
])("a guard that reads %s, which only a run has, denies and is warned of once (%#)", async (field, guard) => {
  const context = { getPermissions: (ctx) => (ctx.muted ? [] : ["*"]) };
  const bot = await startBot([offering("go", fruit, guard)], { options: { context } });
  // Both go to one connection, which the harness replaces whenever it has waited.
  const first = bot.discord.interact(
    4,
    slashData("go", { "my-item": { type: 3, value: "r", focused: true } }),
  );
  expect([await suggested(bot, "go", "r"), first.choices, bot.errors]).toEqual([[], [], []]);
  expect(bot.warnings).toEqual([
    expect.stringMatching(`Command "go" gives no suggestions.* reads (ctx.)?${field}`),
  ]);
});

test("a check may read the context option, the command, and what a slash command lacks too", async () => {
  const checks = [
    (ctx) => !ctx.banned && !ctx.guild && !ctx.message && ctx.targetCommand.name === "go",
    (ctx) => (ctx.interaction ?? ctx.autocomplete).user.id === users.ada.id,
    (ctx) => !!ctx.autocomplete || ctx.db.allows(ctx.user),
    dmOnly(),
  ];
  const bot = await startBot([offering("go", fruit, { checks })], {
    options: { context: { banned: undefined } },
  });
  expect(await suggested(bot, "go", "r", { channel: channels.dm })).toEqual(["red plum"]);
  expect([bot.errors, bot.warnings]).toEqual([[], []]);
});

test("suggestions that fail or are late, and a check that throws, give none and reach onError", async () => {
  const bot = await startBot([
    offering(
      "fails",
      arg.string().complete(() => Promise.reject(new Error("down"))),
    ),
    offering(
      "hangs",
      arg.string().complete(() => new Promise(() => undefined)),
    ),
    offering("throws", fruit, { checks: [(ctx) => ctx.user.profile.admin] }),
  ]);
  for (const name of ["fails", "hangs", "throws"]) expect(await suggested(bot, name, "")).toEqual([]);
  expect(bot.errors.map(({ message }) => message)).toEqual([
    "down",
    'The suggestions for "hangs" took more than 2000 ms.',
    expect.stringContaining("admin"),
  ]);
});
