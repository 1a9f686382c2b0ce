// A chat line that is no command: what a bot sees most.
import compose from "koa-compose";
import { createPipeline, createRegistry, Replier } from "../../dist/index.js";
import { ArgParser, Checks, CommandResolver, Executor, Prefix, SplitString } from "../../dist/index.js";

export const expected = "ignored";

let replied = false;
const reply = () => (replied = true);
const message = () => ({ input: "did anyone see the match last night?", reply });

export const sides = {
  pipecmd() {
    const bot = createPipeline()
      .wrap(Replier())
      .pipe(Prefix({ prefix: "!" }))
      .pipe(SplitString())
      .pipe(CommandResolver(createRegistry()))
      .pipe(ArgParser())
      .pipe(Checks())
      .pipe(Executor());
    return {
      call: () => bot.execute(message()),
      answer: ({ data }) => data.reason.code === "noPrefix" && !replied && "ignored",
    };
  },
  koa() {
    const bot = compose([
      async (ctx, next) => {
        try {
          await next();
        } catch {
          await ctx.reply("Sorry, something went wrong.");
        }
      },
      async (ctx, next) => {
        if (ctx.input.startsWith("!")) await next();
      },
      (ctx) => ctx.reply("a command"),
    ]);
    return { call: () => bot(message()), answer: () => !replied && "ignored" };
  },
};
