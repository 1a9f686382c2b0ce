/* global document */
import * as p from "../../dist/index.js";

const commands = p.createRegistry();
commands.add(
  {
    name: "add",
    args: "<a:number> <b:number>",
    cooldown: { uses: 1, per: 60_000 },
    run: (ctx, { a, b }) => `${a + b}`,
  },
  { name: "one", args: { text: p.arg.string({ max: 1 }) }, run: (ctx, { text }) => text },
  { name: "hang", run: () => new Promise(() => undefined) },
  p.helpCommand(commands),
);
const bot = p
  .createPipeline()
  .wrap(p.Replier({ commandNotFound: true }))
  .wrap(p.Timeout(50))
  .pipe(p.Prefix({ prefix: "!" }))
  .pipe(p.SplitString())
  .pipe(p.CommandResolver(commands))
  .pipe(p.ArgParser())
  .pipe(p.Checks())
  .pipe(p.Cooldown())
  .pipe(p.Executor());

const replies = [];
for (const input of ["!add 2 3", "!add 2 3", "!one 👨‍👩‍👧", "!hang", "!hlep"]) {
  await bot.execute({ input, user: { id: "1" }, reply: (text) => replies.push(text) });
}
document.body.append(Object.assign(document.createElement("output"), { textContent: replies.join("\n") }));
