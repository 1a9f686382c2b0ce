import type { Redis } from "ioredis";
import { RateLimiterRedis, RateLimiterRes } from "rate-limiter-flexible";
import type { CooldownStore } from "../../index.js";
import { callWithin } from "./deadline.js";
import { toSettings, type RedisStoreOptions } from "./settings.js";

// This replaces the limiter's own script, which rounds a window to seconds. That one also counts refused calls, so a
// refund would free nothing. The limiter sets ARGV[3] to the uses and ARGV[4] to the window's seconds.
const TAKE = `
local used = tonumber(redis.call('GET', KEYS[1]) or 0)
if used == 0 then
  redis.call('SET', KEYS[1], 1, 'PX', string.format('%.0f', ARGV[4] * 1000))
elseif used < tonumber(ARGV[3]) then
  redis.call('INCR', KEYS[1])
end
return {used + 1, redis.call('PTTL', KEYS[1])}`;

// A window with more than ARGV[1] milliseconds left began after the use was taken, and is left alone.
const REFUND = `
if redis.call('PTTL', KEYS[1]) <= tonumber(ARGV[1]) and redis.call('DECR', KEYS[1]) <= 0 then
  redis.call('DEL', KEYS[1])
end`;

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
  const prefixFor = (per: number): string => `${prefix}:cooldown:${per}`;
  const limiterFor = ({ uses, per }: { uses: number; per: number }): RateLimiterRedis =>
    new RateLimiterRedis({
      storeClient,
      useRedisPackage: true,
      customIncrTtlLuaScript: TAKE,
      keyPrefix: prefixFor(per),
      points: uses,
      duration: per / 1000,
    });
  /** The age is understated a little, to allow for rounding and for a server whose clock runs slower than ours. */
  const giveBack = (key: string, per: number, age = 0): Promise<unknown> =>
    client.eval(REFUND, 1, `${prefixFor(per)}:${key}`, per - age * 0.999 + 2);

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
        return await callWithin(client, timeout, consume, (wait) =>
          wait ? undefined : giveBack(key, limit.per),
        );
      } catch (error) {
        tolerate(error, key);
        return 0;
      }
    },
    async refund(key, { per }, age) {
      const calledAt = performance.now();
      // The use grows older while the call waits for a connection.
      const send = (): Promise<unknown> => giveBack(key, per, age && age + performance.now() - calledAt);
      await callWithin(client, timeout, send).catch((error: unknown) => tolerate(error, key));
    },
  };
}
