// A front and a worker with every stage. A user holds the permissions in `ctx.held`.
import {
  ArgParser,
  Checks,
  CommandResolver,
  Concurrency,
  Cooldown,
  createPipeline,
  createRegistry,
  Executor,
  Permissions,
  Prefix,
  Replier,
  SplitString,
} from "pipecmd";
import { AcceptJob, createCommandQueue, startWorker } from "pipecmd/bullmq";
import { createTestChat } from "pipecmd/testing";
import { summary } from "../../support/bot.js";

const getPermissions = (ctx) => ctx.held ?? [];

export const resolver = (specs, head: any = createPipeline()) =>
  head.pipe(SplitString()).pipe(CommandResolver(createRegistry<any>().add(...specs)));

const guards = (pipeline, store) =>
  pipeline
    .pipe(Permissions({ getPermissions }))
    .pipe(ArgParser())
    .pipe(Checks())
    .wrap(Concurrency())
    .pipe(Cooldown({ store }));

export function frontWith(redis, specs, { around, store, client = redis.client(), ...options }: any = {}) {
  const errors = [];
  const onError = (error) => errors.push(error);
  const when = ({ name }) => name !== "local";
  // No lease or timeout runs out, and so no mailbox is polled, unless a test asks for it.
  const limits = { timeout: 50_000, lease: 600_000, jobTimeout: 55_000 };
  const queue = redis.own(createCommandQueue(client, { name: "q", when, onError, ...limits, ...options }));
  const head = createPipeline<any>()
    .wrap(Replier({ onError }))
    .wrap(around ?? ((_, next) => next()))
    .pipe(Prefix({ prefix: "!" }));
  const resolved = resolver(specs, head)
    .wrap(AcceptJob())
    .pipe(queue.deduplicate((ctx) => ctx.messageId));
  const pipeline = guards(resolved, store).wrap(queue.handOff).pipe(Executor());
  const { send } = createTestChat<any, any, any>(pipeline);
  return {
    queue,
    pipeline,
    errors,
    send,
    replies: async (text, ctx?) => (await send(text, ctx)).replies,
    outcome: async (text, ctx?) => summary((await send(text, ctx)).result),
  };
}

export function workerWith(
  redis,
  specs,
  { head, store, pipeline, client = redis.client(), ...options }: any = {},
) {
  const errors = [];
  pipeline ??= guards(resolver(specs, head).wrap(AcceptJob()), store).pipe(Executor());
  const onError = (error) => errors.push(error);
  const worker = redis.own(startWorker(pipeline, client, { name: "q", lease: 600_000, onError, ...options }));
  return { worker, errors };
}

export const mailboxes = (redis) => redis.admin.keys("pipecmd:mail:q:box:*");
export const waitingJobs = (redis) => redis.admin.llen("pipecmd:jobs:q:wait");
