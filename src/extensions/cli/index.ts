export { createCli, type Cli, type CliOptions } from "./cli.js";
export type { CliContext, Output, Progress, Spinner } from "./context.js";
