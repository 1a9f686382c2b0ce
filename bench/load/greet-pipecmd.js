import { arg, defineCommand } from "../../dist/index.js";
import { createCli } from "../../dist/extensions/cli/index.js";

const greet = defineCommand({
  name: "greet",
  args: "<name>",
  flags: { loud: arg.boolean() },
  run: (ctx, { name, loud }) => (loud ? `Hello ${name}`.toUpperCase() : `Hello ${name}`),
});
await createCli({ name: "greet", version: "1.0.0", commands: greet }).run();
