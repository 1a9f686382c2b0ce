// A process that opens a database when told to, and prints a line for each thing that happens.
import { writeSync } from "node:fs";
import { createInterface } from "node:readline";
import { createPipeline, provide, Replier } from "pipecmd";
import { LowDBTransaction, openJsonDatabase } from "pipecmd/lowdb";

const say = (line) => writeSync(1, `${line}\n`);
let db, bot;
const store = (id, size) => bot.execute({ id, size, reply: say });

const orders = {
  async open(path) {
    db = await openJsonDatabase(path, { items: {} });
    bot = createPipeline<any>()
      .wrap(Replier({ onError: () => undefined }))
      .wrap(LowDBTransaction<any>(db))
      .pipe((ctx) => {
        ctx.db.data.items[ctx.id] = "x".repeat(ctx.size);
        return provide({ output: ctx.id });
      });
    say("opened");
  },
  async become(id) {
    process.setgid(Number(id));
    process.setuid(Number(id));
    say("changed");
  },
  async set(name, value) {
    process.env[name] = value;
    say("set");
  },
  close: () => db.close().then(() => say("closed")),
  store: (id, size) => store(id, Number(size)),
  flood: (name) =>
    Promise.all(
      [0, 1, 2, 3].map(async (lane) => {
        for (let count = 0; count < 10_000; count++) await store(`${name}-${lane}-${count}`, 1);
      }),
    ),
};

say("ready");
for await (const line of createInterface({ input: process.stdin })) {
  const [order, ...args] = line.split("\t");
  await orders[order](...args).catch((error) => say(error.message));
}
