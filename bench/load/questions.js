// 100,000 users each get a question of one kind, and walk away. Prints what that left behind. Needs --expose-gc.
import assert from "node:assert/strict";
import { setImmediate as tick, setTimeout as sleep } from "node:timers/promises";
import { createCommandPipeline, createMemoryQuestionStore, createRegistry } from "../../dist/index.js";

const [kind] = process.argv.slice(2);
const QUESTIONS = 100_000;
// Stored questions are all open together. Only 10,000 runs may wait in memory, so those come in waves.
const { wave, questionTimeout, ending } = {
  confirm: { wave: QUESTIONS, questionTimeout: 20_000, ending: "questionAsked" },
  ask: { wave: 10_000, questionTimeout: 4000, ending: "questionTimedOut" },
}[kind];
/** The store looks for expired records this often. */
const SWEEP_GAP = 5000;

const commands = createRegistry().add(
  { name: "confirm", args: "<item>", confirm: "Delete it?", run: () => "Deleted." },
  { name: "ask", args: "<item>", run: async (ctx) => `Renamed to ${await ctx.ask("To what?")}.` },
);
// A stored question takes two records.
const questionStore = createMemoryQuestionStore({ maxKeys: 2 * QUESTIONS });
const bot = createCommandPipeline(commands, { questionStore, questionTimeout });

let [started, ended] = [0, 0];
async function send() {
  const user = { id: `${started++}`, name: "ada" };
  const { data } = await bot.execute({ input: `!${kind} notes`, user, channel: { id: "1" }, reply() {} });
  assert.equal(data.reason?.code, ending);
  ended++;
}
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed / 1e6);

const before = heap();
let [open, mostOpen] = [0, 0];
while (started < QUESTIONS) {
  for (let index = 1; index <= wave; index++) {
    void send();
    if (index % 500 === 0) await tick();
  }
  mostOpen = Math.max(mostOpen, Math.floor(questionStore.size / 2) + started - ended);
  open = Math.max(open, heap());
  while (ended < started) await sleep(50);
}
if (questionStore.size) await sleep(questionTimeout + SWEEP_GAP + 500);
const after = heap();
// The bot is used once more, so that it cannot have been collected before the last reading.
await bot.execute({ input: "hello" });
console.log(JSON.stringify({ before, open, after, mostOpen }));
