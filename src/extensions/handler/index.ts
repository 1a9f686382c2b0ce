export type {
  CommandHandlerOptions,
  ExecutorContext,
  HandlerCommand,
  HandlerEvents,
  HandlerLog,
  HandlerMiddleware,
  HandlerResult,
  HandlerUsageError,
  PartialExecutorContext,
  RegisteredCommand,
  Usage,
  UsageParser,
} from "./contracts.js";
export { CommandHandler } from "./handler.js";
