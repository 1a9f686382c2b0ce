import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { ConcurrencyStore } from "../../index.js";
import { within } from "../../shared/within.js";
import { callWithin } from "./deadline.js";
import { toSettings, type RedisStoreOptions } from "./settings.js";

/** Options of `createRedisConcurrencyStore`. */
export interface RedisConcurrencyOptions extends RedisStoreOptions {
  /** The milliseconds that a slot outlives a holder that has died. 15,000 by default. */
  lease?: number | undefined;
}

// Takes a slot or renews it, so it is safe to send twice. Only the server's clock is read. ARGV: holder, max, lease.
const HOLD = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
if not redis.call('ZSCORE', KEYS[1], ARGV[1]) and redis.call('ZCARD', KEYS[1]) >= tonumber(ARGV[2]) then
  return 0
end
redis.call('ZADD', KEYS[1], now + ARGV[3], ARGV[1])
if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[3]) then redis.call('PEXPIRE', KEYS[1], ARGV[3]) end
return 1`;

/**
 * A store for `Concurrency` that all processes on one Redis share. A slot is a lease that its holder renews, so
 * it frees itself when that process dies. You connect and close the client.
 *
 * @example Concurrency({ store: createRedisConcurrencyStore(new Redis(url)) })
 */
export function createRedisConcurrencyStore(
  client: Redis,
  options: RedisConcurrencyOptions = {},
): ConcurrencyStore {
  const settings = toSettings("createRedisConcurrencyStore()", client, options, { lease: "delay" });
  const { prefix, timeout, lease, report, tolerate } = settings;

  return {
    async acquire(key, max) {
      const slots = `${prefix}:concurrency:${key}`;
      const holder = randomUUID();
      let released = false;
      let troubled = false;
      let timer: NodeJS.Timeout | undefined;
      const hold = async (): Promise<boolean> =>
        !released && Number(await client.eval(HOLD, 1, slots, holder, max, lease)) === 1;
      const free = (): Promise<number> => client.zrem(slots, holder);

      async function renew(): Promise<void> {
        try {
          if (!(await callWithin(client, timeout, hold))) {
            throw new Error(`The lease on ${key} ran out and its slot was taken, but the run goes on.`);
          }
          troubled = false;
        } catch (error) {
          if (!troubled && !released) report(error, key);
          troubled = true;
        }
        if (!released) renewLater();
      }

      function renewLater(): void {
        timer = setTimeout(() => void renew(), lease / 3).unref();
      }

      try {
        if (!(await callWithin(client, timeout, hold, free))) return undefined;
      } catch (error) {
        tolerate(error, key);
        return () => undefined;
      }
      renewLater();
      return async () => {
        released = true;
        clearTimeout(timer);
        // If this fails, the lease runs out by itself.
        const freed = callWithin(client, timeout, free).catch((error: unknown) => report(error, key));
        // The command's answer waits for this, and a `Timeout` around it is still running.
        await within(timeout / 10, freed);
      };
    },
  };
}
