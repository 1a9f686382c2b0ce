// A front or a worker in a process of its own, for a test to kill.
import { Redis } from "ioredis";
import { frontWith, workerWith } from "./ends.js";

const redis = { own: (end) => end, client: () => new Redis(process.env.REDIS_URL) };
const hang = (text) => new Promise(() => console.log(text));
const specs = [{ name: "job", run: async (ctx) => (await ctx.reply("started"), hang("running")) }];

if (process.argv[2] === "worker") workerWith(redis, specs, { lease: 1500 });
else {
  const reply = (text) => (text === "one" ? undefined : hang(`stuck on ${text}`));
  await frontWith(redis, specs, { lease: 1500 }).send("!job", { reply, channel: { id: "lobby" } });
}
