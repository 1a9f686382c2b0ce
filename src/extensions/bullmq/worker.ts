import { randomUUID } from "node:crypto";
import { Worker, type Job } from "bullmq";
import type { Redis } from "ioredis";
import { CommandError, createDispatcher, type Executable, type ExecutionResult } from "../../index.js";
import { invocationFor } from "./AcceptJob.js";
import { openLink } from "./link.js";
import { checkOptions, type WorkerOptions } from "./options.js";
import { createOutbox } from "./outbox.js";
import { readPayload, type JobContext, type Payload } from "./payload.js";
import { writeError, writeReason, writeResult } from "./result.js";
import { stagesOf } from "./stages.js";

/** A running worker. */
export interface CommandWorker {
  /** Takes no more jobs, finishes those it has, and closes its own connections. Your client stays open. */
  close(): Promise<void>;
}

/** A front has resolved the command already, and its Replier would pass over this cancellation in silence. */
function isUnknownCommand({ type, data }: ExecutionResult): boolean {
  return type === "cancelled" && ["CommandResolver", "PatternResolver"].includes(data.stage);
}

/**
 * Runs the jobs of a queue through a pipeline that has `AcceptJob`. It connects as `client` does, on its own
 * connections. `Fields` declares what the front's `fields` option sends.
 *
 * @example startWorker(pipeline, new Redis(url), { name: "heavy" })
 */
export function startWorker<Fields extends object = object>(
  pipeline: Executable<JobContext & NoInfer<Fields>>,
  client: Redis,
  options: WorkerOptions,
): CommandWorker {
  const limits = checkOptions("startWorker()", client, options, { concurrency: 1, attempts: 3 });
  const { name, onError = (error) => console.error(error) } = options;
  const { dispatch, track, report, drain } = createDispatcher(pipeline, {
    onError: (error, context) => error instanceof CommandError || onError(error, context),
  });
  const link = openLink(client, "workers", { ...options, ...limits }, report);
  const { redis, mail, watchers } = link;
  /** Calls that wait for Redis. They end when this worker closes in an outage; another then redoes their jobs. */
  const waiting = new Set<(error: Error) => void>();
  let closing: Promise<void> | undefined;

  function giveUpIfCutOff(): void {
    if (!closing || redis.status === "ready") return;
    for (const giveUp of waiting) giveUp(new Error(`Worker "${name}" closed while Redis was down.`));
  }

  function patiently<Answer>(call: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      void call.then(resolve, reject).finally(() => waiting.delete(reject));
      giveUpIfCutOff();
    });
  }

  /** Runs the pipeline, and gives the result as it is stored. */
  async function run(
    payload: Payload,
    job: JobContext["job"],
    me: string,
    earlier: string[],
  ): Promise<string> {
    const command = payload.invocation.path.join(" ");
    const outbox = createOutbox(
      earlier,
      (place, json) => patiently(mail("post", job.id, me, `reply:${place}`, json)),
      () => report(new Error(`Command "${command}" replied after its job had ended. Await the reply.`), ctx),
    );
    const ctx: JobContext = {
      ...payload.context,
      invocation: invocationFor(payload, job),
      job,
      reply: (text) => outbox.send(text, false),
      refuse: (text) => outbox.send(text, true),
    };
    const controller = new AbortController();
    let onLost = (): void => undefined;
    const lost = new Promise<void>((resolve) => (onLost = resolve));
    const check = (): void =>
      void mail("check", job.id, me).then(([state]) => {
        if (state !== "wanted") controller.abort();
        if (state === "lost") onLost();
      }, link.onTrouble);
    watchers.set(job.id, check);
    // An abort may have been announced before there was a watcher.
    check();
    const { signal } = controller;
    const result = await dispatch(ctx as JobContext & Fields, { signal, onStage: outbox.onStage });
    // Once the job is lost no slot is held for it, and a stage that hangs must not take up this worker for good.
    await patiently(Promise.race([stagesOf(job), lost])).finally(() => {
      if (watchers.get(job.id) === check) watchers.delete(job.id);
    });

    const { answered, failure } = await outbox.close();
    if (failure && result.type !== "error") throw failure;
    if (isUnknownCommand(result)) throw new Error(`This worker has no command "${command}".`);
    return writeResult(answered && result.type === "success" ? { type: "success", data: {} } : result);
  }

  async function attend({ id = "", data }: Job): Promise<void> {
    const me = randomUUID();
    const [state, attempts, ...earlier] = await patiently(mail("begin", id, me));
    const finish = (json: string): Promise<unknown> => patiently(mail("post", id, me, "result", json));
    try {
      const payload = readPayload(data);
      const attempt = Number(attempts);
      if (state === "void") return;
      if (state !== "begun") return void (await finish(writeReason({ code: "aborted" })));
      if (attempt > limits.attempts) {
        throw new Error(
          `Job ${id} was given up: it was started ${limits.attempts} times and never finished.`,
        );
      }
      await finish(await run(payload, { id, queue: name, attempt }, me, earlier));
    } catch (error) {
      await finish(writeError(error as Error));
      throw error;
    }
  }

  const worker = new Worker(
    name,
    (job) => {
      const attended = attend(job);
      track(attended, { job: { id: job.id, queue: name } });
      return attended;
    },
    {
      ...link.bullOptions,
      concurrency: limits.concurrency,
      lockDuration: limits.lease,
      stalledInterval: Math.ceil(limits.lease / 2),
      // Attempts are counted in the mailbox, because BullMQ would fail a job without telling its front.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
    },
  ).on("error", link.onTrouble);
  redis.on("close", () => setImmediate(giveUpIfCutOff));

  async function close(): Promise<void> {
    await worker.pause(true);
    giveUpIfCutOff();
    await drain();
    // BullMQ's gentle close waits for Redis without end.
    await patiently(worker.close(redis.status !== "ready")).catch(() => undefined);
    link.close();
  }

  return { close: () => (closing ??= close()) };
}
