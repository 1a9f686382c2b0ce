import {
  ArgParser,
  CommandResolver,
  Concurrency,
  Cooldown,
  createPipeline,
  createRegistry,
  Executor,
  SplitString,
} from "pipecmd";

export const guardedBot = (specs, cooldowns, slots) =>
  createPipeline<any>()
    .pipe(SplitString())
    .pipe(CommandResolver(createRegistry<any>().add(...specs)))
    .pipe(ArgParser())
    .wrap(Concurrency({ store: slots }))
    .pipe(Cooldown({ store: cooldowns }))
    .pipe(Executor());
