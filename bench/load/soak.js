// A million mixed messages from 100,000 users. Prints what they left behind. Needs --expose-gc.
import { setTimeout as sleep } from "node:timers/promises";
import * as p from "../../dist/index.js";

const [MESSAGES, USERS, AT_ONCE, COOLDOWN] = [1_000_000, 100_000, 500, 20_000];

// Node does not list unreferenced timers, so those that are set and neither fired nor cleared are counted here.
const timers = new Set();
const { setTimeout: set, clearTimeout: clear } = globalThis;
globalThis.setTimeout = (callback, ms) => {
  const timer = set(() => (timers.delete(timer), callback()), ms);
  timers.add(timer);
  return timer;
};
globalThis.clearTimeout = (timer) => (timers.delete(timer), clear(timer));
let unhandled = 0;
process.on("unhandledRejection", () => unhandled++);

const commands = p
  .createRegistry()
  .add(
    { name: "add", args: "<a:number> <b:number>", run: (ctx, { a, b }) => `${a + b}` },
    { name: "daily", cooldown: { uses: 1, per: COOLDOWN }, run: () => "Paid." },
    { name: "hang", concurrency: { max: 1 }, run: (ctx, args, { signal }) => sleep(60_000, "", { signal }) },
    { name: "crash", run: () => Promise.reject(new Error("crash")) },
    { name: "admin", permissions: ["admin"], run: () => "Done." },
  );
const store = p.createMemoryCooldownStore();
const bot = p
  .createPipeline()
  .wrap(p.Replier({ commandNotFound: true, onError() {} }))
  .wrap(p.Metrics())
  .pipe(p.Prefix({ prefix: "!" }))
  .wrap(p.Serialize((ctx) => ctx.user.id))
  .wrap(p.Timeout(20))
  .pipe(p.SplitString())
  .pipe(p.CommandResolver(commands))
  .pipe(p.Permissions({ getPermissions: async () => [] }))
  .pipe(p.ArgParser())
  .pipe(p.Checks())
  .wrap(p.Concurrency())
  .pipe(p.Cooldown({ store }))
  .pipe(p.Executor());

// Each user sends ten in a row, starting at another place in the list.
const lines = [
  "!daily",
  "hello",
  "!add 2 3",
  "!daily",
  "!add x",
  "just chat",
  "!crash",
  "!daily",
  "!admin",
  "!dialy",
  "!hang",
];
const reply = (text) => (text.length % 7 ? undefined : Promise.reject(new Error("cannot send")));
const outcomes = {};
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed / 1e6);

const before = heap();
let sent = 0;
let peakKeys = 0;
async function sender() {
  while (sent < MESSAGES) {
    const user = { id: `${Math.floor((sent * USERS) / MESSAGES)}` };
    const { type, data } = await bot.execute({ input: lines[sent++ % lines.length], user, reply });
    const outcome = data.reason?.code ?? type;
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    peakKeys = Math.max(peakKeys, store.size);
  }
}
await Promise.all(Array.from({ length: AT_ONCE }, sender));
const loaded = heap();
await sleep(COOLDOWN + 1500);
const after = heap();
const left = timers.size + process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
// The bot is used once more, so that it cannot have been collected before the last reading.
await bot.execute({ input: "hello" });
console.log(JSON.stringify({ before, loaded, after, unhandled, timers: left, peakKeys, outcomes }));
