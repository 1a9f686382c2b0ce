// A `Timeout` ends a run without waiting for the stage in progress. That stage is still the job's, and so is covered
// by the concurrency slot which the front holds until the result comes.
import type { JobContext } from "./payload.js";

type Job = JobContext["job"];

const running = new WeakMap<Job, Promise<unknown>[]>();

/** Makes a job last until `stages`, which is what a wrap's `next` returned, has resolved. */
export function keepJobFor<Stages extends Promise<unknown>>(job: Job, stages: Stages): Stages {
  running.set(job, [...(running.get(job) ?? []), stages]);
  return stages;
}

/** Resolves when all the stages that a job was kept for have stopped. */
export function stagesOf(job: Job): Promise<unknown> {
  return Promise.all(running.get(job) ?? []);
}
