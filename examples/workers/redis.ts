import { Redis } from "ioredis";

const url = process.env.REDIS_URL;
if (!url) {
  console.error("Start redis-server, and set REDIS_URL to its address, such as redis://127.0.0.1:6379.");
  process.exit(2);
}

export const redis = new Redis(url);
// The queue and the workers report an outage once. Without a listener, ioredis prints every retry.
redis.on("error", () => undefined);
