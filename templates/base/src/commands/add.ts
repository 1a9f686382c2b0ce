import { defineCommand } from "pipecmd";

export default defineCommand({
  name: "add",
  description: "Adds two numbers.",
  args: "<a:number> <b:number>",
  examples: ["add 2 3"],
  run: (ctx, { a, b }) => a + b,
});
