// One typed, checked command among many.
import Ruby from "@botsocket/ruby";
import { ArgumentStream, Lexer, Parser, PrefixedStrategy } from "@sapphire/lexure";
import Brigadier from "brigadier-ts";
import compose from "koa-compose";
import {
  arg,
  ArgParser,
  Checks,
  CommandResolver,
  createPipeline,
  createRegistry,
  Executor,
  Prefix,
  SplitString,
} from "../../dist/index.js";

const PLAIN = '!ban alice 7 "being rude"';
const FLAGGED = `${PLAIN} --silent`;
const ban = (member, days, reason, silent) => `${member}/${days}/${reason}/${silent}`;
const names = (count) =>
  Array.from({ length: count }, (_, index) => (index === count >> 1 ? "ban" : `command${index}`));
const user = { id: "1" };
const isOwner = (ctx) => ctx.user.id === "1";

export const expected = (side) => ban("alice", 7, "being rude", !side.endsWith("Plain"));

export const sixStages = (commands) =>
  createPipeline()
    .pipe(Prefix({ prefix: "!" }))
    .pipe(SplitString())
    .pipe(CommandResolver(commands))
    .pipe(ArgParser())
    .pipe(Checks())
    .pipe(Executor());

function pipecmd(input, count) {
  const commands = createRegistry();
  for (const name of names(count)) {
    commands.add({
      name,
      args: { member: arg.string(), days: arg.integer({ min: 1 }), reason: arg.string() },
      flags: { silent: arg.boolean() },
      checks: [isOwner],
      run: (ctx, { member, days, reason, silent }) => ban(member, days, reason, silent),
    });
  }
  const bot = sixStages(commands);
  return { call: () => bot.execute({ input, user }), answer: (result) => result.data.output };
}

function koaLexure() {
  const lexer = new Lexer({
    quotes: [
      ['"', '"'],
      ["“", "”"],
      ["「", "」"],
    ],
  });
  const parser = new Parser(new PrefixedStrategy(["--"], ["="]));
  const run = (ctx, { member, days, reason, silent }) => ban(member, days, reason, silent);
  const commands = new Map(names(100).map((name) => [name, { checks: [isOwner], run }]));
  const bot = compose([
    async (ctx, next) => {
      if (!ctx.input.startsWith("!")) return;
      ctx.input = ctx.input.slice(1);
      await next();
    },
    async (ctx, next) => {
      const space = ctx.input.indexOf(" ");
      ctx.commandName = space < 0 ? ctx.input : ctx.input.slice(0, space);
      ctx.commandArgs = space < 0 ? "" : ctx.input.slice(space + 1);
      await next();
    },
    async (ctx, next) => {
      ctx.command = commands.get(ctx.commandName.toLowerCase());
      if (ctx.command) await next();
    },
    async (ctx, next) => {
      const stream = new ArgumentStream(parser.run(lexer.run(ctx.commandArgs)));
      const member = stream.single().unwrap();
      const days = Number(stream.single().unwrap());
      ctx.args = { member, days, reason: stream.single().unwrap(), silent: stream.flag("silent") };
      if (Number.isSafeInteger(days) && days >= 1) await next();
    },
    async (ctx, next) => {
      if (ctx.command.checks.every((check) => check(ctx))) await next();
    },
    async (ctx) => {
      ctx.output = ctx.command.run(ctx, ctx.args);
    },
  ]);
  let last;
  return { call: () => bot((last = { input: FLAGGED, user })), answer: () => last.output };
}

function brigadierPlain() {
  const { argument, CommandDispatcher, IntegerArgumentType, literal, string, word } = Brigadier;
  const dispatcher = new CommandDispatcher();
  const run = (c) => (
    (c.getSource().output = ban(c.get("member"), c.get("days"), c.get("reason"), false)),
    1
  );
  for (const name of names(100)) {
    const reason = argument("reason", string()).executes(run);
    const days = argument("days", new IntegerArgumentType(1)).then(reason);
    dispatcher.register(literal(name).requires(isOwner).then(argument("member", word()).then(days)));
  }
  const handle = (ctx) => (ctx.input.startsWith("!") && dispatcher.execute(ctx.input.slice(1), ctx), ctx);
  return { sync: true, call: () => handle({ input: PLAIN, user }), answer: (ctx) => ctx.output };
}

function ruby() {
  const registry = Ruby.registry();
  for (const name of names(100))
    registry.add({ name, args: ["member", "days", "reason"], flags: [{ name: "silent", match: "boolean" }] });
  return {
    sync: true,
    call: () => registry.match(FLAGGED),
    answer: ([{ args, flags }]) => ban(args.member, args.days, args.reason, flags.silent),
  };
}

/** The limit: one function that knows this command's shape, and nothing of Unicode, errors or middleware. */
function byHand() {
  const commands = new Map(names(100).map((name) => [name, ban]));
  function handle(ctx) {
    const { input } = ctx;
    const a = input.indexOf(" ");
    const run = input[0] === "!" && commands.get(input.slice(1, a));
    if (!run || !isOwner(ctx)) return undefined;
    const b = input.indexOf(" ", a + 1);
    const c = input.indexOf(" ", b + 1);
    const d = input.indexOf('"', c + 2);
    const days = Number(input.slice(b + 1, c));
    return days >= 1 && run(input.slice(a + 1, b), days, input.slice(c + 2, d), input.endsWith(" --silent"));
  }
  // Read from an array, so that the compiler cannot work the answer out ahead of time.
  const inputs = [FLAGGED];
  return { sync: true, call: () => handle({ input: inputs.at(0), user }), answer: (output) => output };
}

export const sides = {
  pipecmd: () => pipecmd(FLAGGED, 100),
  pipecmdPlain: () => pipecmd(PLAIN, 100),
  few: () => pipecmd(FLAGGED, 10),
  many: () => pipecmd(FLAGGED, 10_000),
  koaLexure,
  brigadierPlain,
  ruby,
  byHand,
};
