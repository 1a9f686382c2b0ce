import type { Redis } from "ioredis";
import type { ChatContext, Command, ErrorListener } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import type { SentContext } from "./payload.js";

/** What the two ends of a queue have in common. */
export interface EndOptions {
  /** The queue's name, the same on fronts and workers. */
  name: string;
  /** The start of every key, the same on fronts and workers. `"pipecmd"` by default. */
  prefix?: string | undefined;
  /** The milliseconds of silence after which this process counts as dead. 15,000 by default. */
  lease?: number | undefined;
  /** Gets the errors that have no run to end, and on a worker those of the runs. `console.error` by default. */
  onError?: ErrorListener | undefined;
}

/** Where the replies of a job go. */
export type Chat = Pick<ChatContext, "reply" | "refuse" | "send" | "escape" | "catalogue">;

/** Options of `createCommandQueue`. */
export interface CommandQueueOptions<Ctx = ChatContext, Fields extends object = object> extends EndOptions {
  /** Chooses the commands that workers run. */
  when: (command: Command, ctx: Ctx) => boolean;
  /** More fields for the worker's context. They must be plain JSON. */
  fields?: ((ctx: Ctx) => Fields) | undefined;
  /**
   * Says where to answer a job whose front has died, or gives nothing to let it end unanswered. `path` names its
   * command, from the root down. Without `resume`, this process answers only its own jobs.
   */
  resume?:
    | ((
        ctx: SentContext & Fields,
        path: readonly string[],
      ) => Chat | null | undefined | Promise<Chat | null | undefined>)
    | undefined;
  /** The milliseconds that a job may wait and run in all. 600,000 by default. */
  jobTimeout?: number | undefined;
  /** The milliseconds in which Redis must take a job, waiting for a connection included. 2,000 by default. */
  timeout?: number | undefined;
  /** The milliseconds for which message ids, and answers that no front has fetched, are kept. An hour by default. */
  retention?: number | undefined;
  /**
   * The jobs that may be waiting or running, over all fronts. 1,000 by default. Past that, the newest waiting job of
   * the user who has the most cancels with `queueFull`.
   */
  maxJobs?: number | undefined;
}

/** Options of `startWorker`. */
export interface WorkerOptions extends EndOptions {
  /** The jobs that this worker runs at once. 1 by default. */
  concurrency?: number | undefined;
  /** How often a job is started before it is given up, when its workers keep dying. 3 by default. */
  attempts?: number | undefined;
}

/**
 * Checks the client and the options of either end, and gives the numbers with their defaults. `callbacks` names
 * the options that are functions.
 */
export function checkOptions<Numbers extends Record<string, number>>(
  owner: string,
  client: Redis,
  options: EndOptions,
  defaults: Numbers,
  callbacks: readonly string[] = [],
): Numbers & { lease: number } {
  const isClient = typeof client?.duplicate === "function" && client.status && !client.isCluster;
  assert(isClient, owner, "give it an ioredis client of one server: new Redis(url)");
  const isName = typeof options?.name === "string" && /^[^:]+$/.test(options.name);
  assert(isName, owner, 'the options need a name without ":", such as { name: "heavy" }');
  const numbers = { lease: 15_000, ...defaults };
  assertOptions(options, owner, {
    name: "string",
    prefix: "string",
    ...Object.fromEntries(["onError", ...callbacks].map((name) => [name, "function"])),
    ...Object.fromEntries(Object.keys(numbers).map((name) => [name, "delay"])),
  });
  assert(options.prefix !== "", owner, "prefix must be a text that is not empty");
  return {
    ...numbers,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => typeof value === "number")),
  };
}
