import {
  ArgParser,
  Checks,
  CommandResolver,
  Concurrency,
  Cooldown,
  createPipeline,
  Executor,
  Permissions,
  Prefix,
  Replier,
  SplitString,
  Timeout,
  type ChatContext,
} from "pipecmd";
import { commands, isOwner } from "./commands.js";

export const getPermissions = (ctx: ChatContext): string[] => (isOwner(ctx) ? ["*"] : []);

export const bot = createPipeline<ChatContext>()
  .wrap(Replier({ commandNotFound: true, getPermissions }))
  .pipe(Prefix({ prefix: "!" }))
  .wrap(Timeout(5000))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(Permissions({ getPermissions }))
  .pipe(ArgParser())
  .pipe(Checks())
  .wrap(Concurrency())
  .pipe(Cooldown())
  .pipe(Executor());
