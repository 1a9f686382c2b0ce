import { Command } from "commander";

await new Command("greet")
  .version("1.0.0")
  .argument("<name>")
  .option("--loud")
  .action((name, { loud }) => console.log(loud ? `Hello ${name}`.toUpperCase() : `Hello ${name}`))
  .parseAsync();
