import type { Redis } from "ioredis";
import { RateLimiterRedis, RateLimiterRes } from "rate-limiter-flexible";
import type { CooldownStore } from "../../index.js";
import { callWithin } from "./deadline.js";
import { toSettings, type RedisStoreOptions } from "./settings.js";

// In place of the limiter's own script, which rounds a window to seconds, counts refused calls (so a refund would
// free nothing), and lets a refund open a window with a spare use. ARGV: change, unused, uses, seconds.
const COUNT = `
local change, used = tonumber(ARGV[1]), tonumber(redis.call('GET', KEYS[1]) or 0)
if used + change <= 0 then
  redis.call('DEL', KEYS[1])
elseif used == 0 then
  redis.call('SET', KEYS[1], change, 'PX', string.format('%.0f', ARGV[4] * 1000))
elseif change < 0 or used + change <= tonumber(ARGV[3]) then
  redis.call('INCRBY', KEYS[1], change)
end
return {used + change, redis.call('PTTL', KEYS[1])}`;

/**
 * A store for `Cooldown` that all processes on one Redis share. You connect and close the client.
 *
 * @example Cooldown({ store: createRedisCooldownStore(new Redis(url)) })
 */
export function createRedisCooldownStore(client: Redis, options: RedisStoreOptions = {}): CooldownStore {
  const { prefix, timeout, tolerate } = toSettings("createRedisCooldownStore()", client, options);
  // Given the client itself, the limiter would install this script for the user's other limiters on it too.
  const storeClient = {
    eval: (script: string, call: { keys: string[]; arguments: string[] }) =>
      client.eval(script, call.keys.length, ...call.keys, ...call.arguments),
  };
  const limiterFor = ({ uses, per }: { uses: number; per: number }): RateLimiterRedis =>
    new RateLimiterRedis({
      storeClient,
      useRedisPackage: true,
      customIncrTtlLuaScript: COUNT,
      keyPrefix: `${prefix}:cooldown:${per}`,
      points: uses,
      duration: per / 1000,
    });

  return {
    async take(key, limit) {
      const limiter = limiterFor(limit);
      const consume = (): Promise<number> =>
        limiter.consume(key).then(
          () => 0,
          (refusal: unknown) => {
            if (refusal instanceof RateLimiterRes) return Math.max(refusal.msBeforeNext, 1);
            throw refusal;
          },
        );
      try {
        return await callWithin(client, timeout, consume, (wait) => (wait ? undefined : limiter.reward(key)));
      } catch (error) {
        tolerate(error, key);
        return 0;
      }
    },
    async refund(key, limit) {
      await callWithin(client, timeout, () => limiterFor(limit).reward(key)).catch((error: unknown) =>
        tolerate(error, key),
      );
    },
  };
}
