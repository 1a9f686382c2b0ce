import type { Redis } from "ioredis";
import type { ErrorListener } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import { watchConnection } from "./deadline.js";

/** Options of the Redis stores. */
export interface RedisStoreOptions {
  /** The start of every key, `"pipecmd"` by default. Bots that share a Redis but not their limits need one each. */
  prefix?: string | undefined;
  /** The milliseconds that one call to Redis may take, waiting for a connection included. 1,000 by default. */
  timeout?: number | undefined;
  /** When Redis fails or is late: `"deny"` (the default) ends the run with an error, `"allow"` lets it through. */
  whenDown?: "deny" | "allow" | undefined;
  /** Gets the failures that end no run, with `{ key }` as the context. `console.error` by default. */
  onError?: ErrorListener | undefined;
}

/** The options of a store, checked and with their defaults. */
export interface Settings {
  prefix: string;
  timeout: number;
  lease: number;
  /** Passes a failure to `onError`. */
  report(error: unknown, key: string): void;
  /** Throws a failure, or only reports it if runs are to be let through. */
  tolerate(error: unknown, key: string): void;
}

export function toSettings(
  owner: string,
  client: Redis,
  options: RedisStoreOptions & { lease?: number | undefined },
  ownKinds: { lease?: "delay"; maxKeys?: "count" } = {},
): Settings {
  assert(
    typeof client?.eval === "function" && client.status,
    owner,
    "give it an ioredis client: new Redis(url)",
  );
  const { whenDown = "deny" } = options ?? {};
  assert(whenDown === "deny" || whenDown === "allow", owner, 'whenDown must be "deny" or "allow"');
  assertOptions(options, owner, {
    prefix: "string",
    timeout: "delay",
    whenDown: "string",
    onError: "function",
    ...ownKinds,
  });
  const { prefix = "pipecmd", timeout = 1000, lease = 15_000 } = options;
  const { onError = (error) => console.error(error) } = options;
  assert(prefix, owner, "prefix must be a text that is not empty");
  watchConnection(client);

  const report = (error: unknown, key: string): void =>
    void (async () => onError(error as Error, { key }))().catch((failure: unknown) => console.error(failure));
  const tolerate = (error: unknown, key: string): void => {
    if (whenDown === "deny") throw error;
    report(error, key);
  };
  return { prefix, timeout, lease, report, tolerate };
}
