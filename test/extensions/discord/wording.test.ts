import { arg, helpCommand } from "pipecmd";
import { discordArg, memberPermissions } from "pipecmd/discord";
import { slashData, startBot } from "./harness.js";
import { users } from "./stand-in/world.js";

const run = () => "ran";

test("a member who may not use a command is refused first, and is not told of it", async () => {
  const bot = await startBot([
    { name: "ban", args: { who: discordArg.member() }, checks: [memberPermissions("BanMembers")], run },
  ]);
  bot.commands.add(helpCommand(bot.commands));
  for (const line of ["!ban", "!ban nobody"])
    expect(await bot.say(line)).toBe("You need these permissions here: Ban Members.");
  expect(bot.discord.requests.filter((route) => route.includes("search"))).toEqual([]);
  expect(await bot.say("!help")).not.toContain("!ban");
  expect(await bot.say("!help", { from: users.mod })).toContain("!ban");
});

test.each([
  ["[rules](https://example.com)", "[rules\\]\\(https\\://example.com)"],
  ["**b**||s||~~d~~", "\\*\\*b\\*\\*\\|\\|s\\|\\|\\~\\~d\\~\\~"],
  ["a`b\\", "a\\`b\\\\"],
  ["<t:1>", "\\<t:1>"],
])("%j is quoted back as it was typed", async (typed, shown) => {
  const bot = await startBot([
    { name: "add", args: "<n:number>", run },
    { name: "role", args: { role: discordArg.role() }, run },
  ]);
  for (const name of ["add", "role"]) expect(await bot.say(`!${name} ${typed}`)).toContain(`"${shown}"`);
});

test("autocomplete shows a label for a value, and matches inside it", async () => {
  const item = arg.integer().complete(() => [
    { value: 1, label: "Iron Sword" },
    { value: 2, label: `Sword ${"x".repeat(200)}` },
    { value: 3, label: "Shield" },
  ]);
  const bot = await startBot([{ name: "use", args: { item }, run }]);
  const { choices } = await bot.interact(
    4,
    slashData("use", { item: { type: 4, value: "sword", focused: true } }),
    { focusedType: 4 },
  );
  expect(choices).toMatchObject([
    { name: `Sword ${"x".repeat(93)}…`, value: 2 },
    { name: "Iron Sword", value: 1 },
  ]);
});
