// One process of a sharded bot. Each line of input is "COUNT TEXT": it sends TEXT that often, all at once.
import { createInterface } from "node:readline";
import { Redis } from "ioredis";
import { createRedisConcurrencyStore, createRedisCooldownStore } from "pipecmd/redis";
import { createTestChat } from "pipecmd/testing";
import { summary } from "../../support/bot.js";
import { guardedBot } from "./bot.js";

const client = new Redis(process.env.REDIS_URL);
const bot = guardedBot(
  [
    { name: "claim", cooldown: { uses: 10, per: 600_000, scope: "global" }, run: () => "passed" },
    { name: "hold", concurrency: { max: 1 }, run: () => new Promise(() => console.log("holding")) },
  ],
  createRedisCooldownStore(client, { timeout: 50_000 }),
  createRedisConcurrencyStore(client, { timeout: 50_000, lease: 3000 }),
);
await client.ping();
console.log("ready");
for await (const line of createInterface({ input: process.stdin })) {
  const [count, text] = line.split(" ");
  const runs = await Promise.all(Array.from({ length: Number(count) }, () => createTestChat(bot).send(text)));
  console.log(JSON.stringify(runs.map(({ result }) => String(summary(result)))));
}
client.disconnect();
