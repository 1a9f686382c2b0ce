import { arg, complete, createRegistry, formatHelp, helpCommand } from "pipecmd";
import { botWith } from "../../support/bot.js";

const run = () => "ran";

test("help groups commands by category, and a page has examples and no empty section", async () => {
  const commands = createRegistry().add(
    { name: "ban", category: "Moderation", args: "<who> [why]...", examples: ["ban ada rude"], run },
    { name: "ping", run },
    { name: "roll", category: "Fun", args: { sides: arg.integer().default(6) }, run },
    { name: "kick", category: "Moderation", run },
    { name: "wipe", category: "Owner", hidden: true, run },
  );
  const ctx = { prefix: "!", catalogue: { "category.Fun": "Spaß" } };
  expect(await formatHelp(commands, [], ctx)).toBe(
    "Commands:\n  !ping\nModeration:\n  !ban\n  !kick\nSpaß:\n  !roll",
  );
  expect(await formatHelp(commands, ["ban"], ctx)).toBe(
    "Usage: !ban <who> [why]...\nExamples:\n  !ban ada rude",
  );
  expect(await formatHelp(commands, ["roll"], ctx)).toContain("Arguments:\n  [sides:integer] - (default: 6)");
});

test("suggestions match inside a value after those that start with it, by label too, or are left as they are", async () => {
  const items = ["Iron Sword", "Shield", "Swordfish", { value: "17", label: "Longsword" }];
  const commands = createRegistry().add(
    { name: "use", args: { item: arg.string().complete(() => items) }, run },
    { name: "find", args: { item: arg.string().complete(() => items, { filter: false }) }, run },
  );
  expect(await complete(commands, ["use", "sword"])).toEqual(["Swordfish", "Iron Sword", "17"]);
  expect(await complete(commands, ["use", "i"])).toEqual(["Iron Sword"]);
  const all = ["Iron Sword", "Shield", "Swordfish", "17"];
  expect(await complete(commands, ["find", "zzz"])).toEqual(all);
  expect(await commands.get("use").signatures[0].args[0].complete("zzz", {} as never)).toEqual(all);
});

test("what the library writes into a reply goes through the context's escape once, and the author's text does not", async () => {
  const { reply, commands } = botWith(
    [{ name: "a_b", description: "*Bold*", args: "<n_n:int>", examples: ["a_b 1"], run: () => "*ran*" }],
    {
      replier: { commandNotFound: true },
    },
  );
  commands.add(helpCommand(commands));
  const ctx = { escape: (text) => text.replace(/[*_]/g, "\\$&") };
  expect(await reply("!a_b *x*", ctx)).toBe(
    'n\\_n must be a number written like 1500, not "\\*x\\*".\nUsage: !a\\_b <n\\_n:integer>',
  );
  expect(await reply("!a_c", ctx)).toBe('There is no command "a\\_c". Did you mean !a\\_b?');
  expect(await reply("!help a_b", ctx)).toBe("Usage: !a\\_b <n\\_n:integer>\n*Bold*\nExamples:\n  !a\\_b 1");
  expect([await reply("!help", ctx), await reply("!a_b 1", ctx)]).toEqual([
    expect.stringContaining("!a\\_b - *Bold*"),
    "*ran*",
  ]);
});
