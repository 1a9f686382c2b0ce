import type { Run } from "../../index.js";
import type { JobContext, Payload } from "./payload.js";

/** One attempt at a job. What only the worker needs is private, and so is not logged. */
export class Job {
  readonly #payload: Payload;
  readonly #stages: Promise<unknown>[] = [];
  #run: Run | undefined;

  constructor(
    readonly id: string,
    readonly queue: string,
    readonly attempt: number,
    payload: Payload,
  ) {
    this.#payload = payload;
  }

  /** The `job` of a context, which is plain data. `keepFor` is not enumerable, and is for the queue's `handOff`. */
  toField(): JobContext["job"] {
    const { id, queue, attempt } = this;
    return Object.defineProperty({ id, queue, attempt }, "keepFor", { value: this.keepFor.bind(this) });
  }

  get payload(): Payload {
    return this.#payload;
  }

  /** The run that has accepted it. */
  get run(): Run | undefined {
    return this.#run;
  }

  acceptIn(run: Run): void {
    this.#run = run;
  }

  /**
   * Makes the job last until `stages`, which is what a wrap's `next` returned, has resolved. A `Timeout` ends a run
   * without waiting for the stage in progress, and the front must hold its concurrency slot for that stage too.
   */
  keepFor<Stages extends Promise<unknown>>(stages: Stages): Stages {
    this.#stages.push(stages);
    return stages;
  }

  /** Resolves when all the stages that it was kept for have stopped. */
  stagesStopped(): Promise<unknown> {
    return Promise.all(this.#stages);
  }
}
