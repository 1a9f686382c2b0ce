// A small shop on CommandHandler. Run it with `npx tsx examples/handler/main.ts`, and type !help.
import { createInterface } from "node:readline";
import { CommandHandler } from "pipecmd/handler";
import type { Player } from "./context.js";

const PRICES = new Map([
  ["rope", 3],
  ["lamp", 8],
]);
const handler = new CommandHandler<Player>({ prefix: "!" });

handler.registerUsage("item", {
  type: "text",
  parse({ arg, fail }) {
    const price = PRICES.get(arg.toLowerCase());
    return price ? { parsed: price } : fail(`choose from ${[...PRICES.keys()].join(", ")}.`);
  },
});

handler.addCommand({
  name: "buy",
  desc: "Buys something.",
  args: ["item", { type: "number", name: "count", isInt: true, min: 1, default: 1 }],
  checks: [
    (player, [price, count]: [number, number]) => ({
      pass: price * count <= player.coins,
      message: "You cannot afford that.",
    }),
  ],
  run(player, [price, count]: [number, number]) {
    player.coins -= price * count;
    player.reply(`You paid ${price * count} coins.`);
  },
});

handler.addCommand({
  name: "help",
  desc: "Lists the commands.",
  run: (player) =>
    handler.Commands.forEach((each) => player.reply(`${handler.prettyPrint(each)}: ${each.desc}`)),
});

await handler.addCommands(new URL("./commands", import.meta.url));

handler.use({
  id: "receipt",
  after: "checks",
  async run({ ctx }, next) {
    const before = ctx.coins;
    await next();
    if (ctx.coins !== before) ctx.reply(`${ctx.coins} left.`);
  },
});

handler.on("commandNotFound", ({ ctx }) => ctx.reply("Try !help."));
handler.on("invalidUsage", ({ ctx, errors }) => errors.forEach(({ message }) => ctx.reply(message)));
handler.on("failedChecks", ({ ctx, checks }) => ctx.reply(checks.map(({ message }) => message).join("\n")));

const player: Player = { coins: 20, reply: console.log };
for await (const line of createInterface({ input: process.stdin })) await handler.run(line, player);
