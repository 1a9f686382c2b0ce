// The shared pipeline would run on Discord as it is. This one has the larger registry, and answers to a mention.
import { ArgParser, Checks, CommandResolver, Concurrency, Cooldown, createPipeline, Executor } from "pipecmd";
import { MultiPrefix, Permissions, Replier, SplitString, Timeout } from "pipecmd";
import { mentionPrefix, type DiscordContext } from "pipecmd/discord";
import { getPermissions } from "../bot/pipeline.js";
import { commands } from "./commands.js";

export const bot = createPipeline<DiscordContext>()
  .wrap(Replier({ getPermissions }))
  .pipe(MultiPrefix({ prefixes: ["!", mentionPrefix] }))
  .wrap(Timeout(5000))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(Permissions({ getPermissions }))
  .pipe(ArgParser())
  .pipe(Checks())
  .wrap(Concurrency())
  .pipe(Cooldown())
  .pipe(Executor());
