// A front or a worker in a process of its own, for a test to kill or to block.
import { readSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { frontWith, workerWith } from "./ends.js";

const redis = { own: (end) => end, client: () => new Redis(process.env.REDIS_URL) };
const hang = (text) => new Promise(() => console.log(text));
const specs = [{ name: "job", run: async (ctx) => (await ctx.reply("started"), hang("running")) }];

/** Blocks the event loop until the test writes to its input, and then heeds its signal as a command should. */
async function block(ctx, _, { signal }) {
  await ctx.reply("started");
  writeSync(1, `blocked in attempt ${ctx.job.attempt}\n`);
  readSync(0, Buffer.alloc(1));
  await ctx.reply("half way");
  await sleep(300, undefined, { signal });
  await ctx.reply(`saved by ${ctx.job.attempt}`);
  return `done by ${ctx.job.attempt}`;
}

const [role, options = "{}"] = process.argv.slice(2);
if (role === "worker") workerWith(redis, specs, { lease: 1500 });
else if (role === "blocker") {
  const onError = ({ message }) => console.log(message);
  workerWith(redis, [{ name: "job", run: block }], { lease: 1000, onError, ...JSON.parse(options) });
} else if (role === "closer") {
  const client = redis.client();
  const { worker } = workerWith(redis, specs, { client, lease: 1500 });
  process.once("SIGTERM", () => worker.close({ timeout: 100 }).then(() => client.disconnect()));
} else {
  const reply = (text) => (text === "one" ? undefined : hang(`stuck on ${text}`));
  await frontWith(redis, specs, { lease: 1500 }).send("!job", { reply, channel: { id: "lobby" } });
}
