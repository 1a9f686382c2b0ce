// A bot that speaks English or German, as each user chooses. Run it with: npx tsx examples/i18n/main.ts
import { createInstance } from "i18next";
import { arg, ArgParser, CommandResolver, createPipeline, createRegistry, Executor } from "pipecmd";
import { helpCommand, Prefix, Replier, SplitString, type ChatContext } from "pipecmd";
import { I18n, type I18nContext } from "pipecmd/i18next";
import { startRepl } from "pipecmd/repl";
import { de } from "./locales/de.js";
import { en } from "./locales/en.js";

const i18next = createInstance();
await i18next.init({ lng: "en", resources: { en, de } });

/** Each user's language, by id. A real bot keeps this in its database. */
const chosen = new Map<string, string>();

const commands = createRegistry<ChatContext & I18nContext>();

commands.add({
  name: "hello",
  description: "Greets someone.",
  args: "[name]...",
  run: (ctx, { name = ctx.user.name }) => ctx.t("hello", { name }),
});

commands.add({
  name: "apples",
  description: "Counts apples.",
  args: { count: arg.integer({ min: 0 }).describe("How many there are.") },
  run: (ctx, { count }) => ctx.t("apples", { count }),
});

commands.add({
  name: "language",
  description: "Chooses your language.",
  args: { language: arg.enum(["en", "de"]) },
  run(ctx, { language }) {
    chosen.set(ctx.user.id, language);
    // This run began in the old language.
    return ctx.t("switched", { lng: language });
  },
});

commands.add(helpCommand(commands));

const bot = createPipeline<ChatContext>()
  .wrap(Replier({ commandNotFound: true }))
  .pipe(Prefix({ prefix: "!" }))
  .pipe(I18n(i18next, { getLocale: (ctx) => chosen.get(ctx.user.id) }))
  .pipe(SplitString())
  .pipe(CommandResolver(commands))
  .pipe(ArgParser())
  .pipe(Executor());

if (process.stdin.isTTY) console.log("Try !language de, and then !help or !apples 1500.");
startRepl(bot, { commands, prefix: "!" });
