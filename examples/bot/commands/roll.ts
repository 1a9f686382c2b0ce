import { arg, defineCommand } from "pipecmd";

export default defineCommand({
  name: "roll",
  description: "Rolls a die, three times in ten seconds at most.",
  args: { sides: arg.integer({ min: 2, max: 1000 }).default(6) },
  cooldown: { uses: 3, per: 10_000 },
  run: (ctx, { sides }) => `You rolled ${1 + Math.floor(Math.random() * sides)}.`,
});
