import type { Redis } from "ioredis";
import { RateLimiterRedis, RateLimiterRes } from "rate-limiter-flexible";
import type { CooldownStore } from "../../index.js";
import { callWithin } from "./deadline.js";
import { toSettings, type RedisStoreOptions } from "./settings.js";

const CLOCK = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

// This replaces the limiter's own script, which rounds a window to seconds. That one also counts refused calls, so a
// refund would free nothing. The limiter sets ARGV[3] to the uses and ARGV[4] to the window's seconds.
// The answer has the uses, the milliseconds that are left, and the time at which the window ends.
const TAKE = `${CLOCK}
local used = tonumber(redis.call('GET', KEYS[1]) or 0)
if used == 0 then
  redis.call('SET', KEYS[1], 1, 'PX', string.format('%.0f', ARGV[4] * 1000))
elseif used < tonumber(ARGV[3]) then
  redis.call('INCR', KEYS[1])
end
local left = redis.call('PTTL', KEYS[1])
return {used + 1, left, now + left}`;

// A window with more than ARGV[1] milliseconds left, or that ends after the time ARGV[2], began after the use was
// taken, and is left alone.
const REFUND = `${CLOCK}
local left = redis.call('PTTL', KEYS[1])
local hasUse = left <= tonumber(ARGV[1]) and (not ARGV[2] or now + left <= tonumber(ARGV[2]))
if hasUse and redis.call('DECR', KEYS[1]) <= 0 then
  redis.call('DEL', KEYS[1])
end`;

/**
 * A store for `Cooldown` that all processes on one Redis share. You connect and close the client.
 *
 * @example Cooldown({ store: createRedisCooldownStore(new Redis(url)) })
 */
export function createRedisCooldownStore(client: Redis, options: RedisStoreOptions = {}): CooldownStore {
  const { prefix, timeout, report, tolerate } = toSettings("createRedisCooldownStore()", client, options);
  const prefixFor = (per: number): string => `${prefix}:cooldown:${per}`;
  /** The age is understated a little, to allow for rounding and for a server whose clock runs slower than ours. */
  const giveBack = (key: string, per: number, age = 0, ...latestEnd: number[]): Promise<unknown> =>
    client.eval(REFUND, 1, `${prefixFor(per)}:${key}`, per - age * 0.999 + 2, ...latestEnd);

  return {
    async take(key, { uses, per }) {
      let endsAt = 0;
      const limiter = new RateLimiterRedis({
        // Given the client itself, the limiter would install this script for the user's other limiters on it too.
        storeClient: {
          async eval(script: string, call: { keys: string[]; arguments: string[] }) {
            const answer = await client.eval(script, call.keys.length, ...call.keys, ...call.arguments);
            endsAt = Number((answer as unknown[]).pop());
            return answer;
          },
        },
        useRedisPackage: true,
        customIncrTtlLuaScript: TAKE,
        keyPrefix: prefixFor(per),
        points: uses,
        duration: per / 1000,
      });
      const consume = (): Promise<number> =>
        limiter.consume(key).then(
          () => 0,
          (refusal: unknown) => {
            if (refusal instanceof RateLimiterRes) return Math.max(refusal.msBeforeNext, 1);
            throw refusal;
          },
        );
      // A late answer does not tell how old the use is, but the next window ends a whole `per` after this one.
      const undo = (wait: number): Promise<unknown> | undefined =>
        wait ? undefined : giveBack(key, per, 0, endsAt + per / 2);
      try {
        return await callWithin(client, timeout, consume, undo);
      } catch (error) {
        tolerate(error, key);
        return 0;
      }
    },
    async refund(key, { per }, age) {
      const calledAt = performance.now();
      // The use grows older while the call waits for a connection.
      const send = (): Promise<unknown> => giveBack(key, per, age && age + performance.now() - calledAt);
      // The run has its result already, and a use that stays charged does not change it.
      await callWithin(client, timeout, send).catch((error: unknown) => report(error, key));
    },
  };
}
