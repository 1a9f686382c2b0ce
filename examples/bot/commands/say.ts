import { arg, defineCommand } from "pipecmd";

export default defineCommand({
  name: "say",
  aliases: ["echo"],
  description: "Repeats what you write.",
  args: "<text>...",
  flags: { loud: arg.boolean().alias("l").describe("In capitals.") },
  run: (ctx, { text, loud }) => (loud ? text.toUpperCase() : text),
});
