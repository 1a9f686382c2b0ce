// For a surface that answers each line with what came of it, or that can stop a run.
import type { ExecuteOptions, ExecutionResult, Wait } from "../../../index.js";
import type { Destination } from "../platform.js";
import type { HostedRun } from "./run.js";

export interface StartOptions {
  /** Runs the pipeline, in place of the host's dispatcher. */
  execute?: ((options: ExecuteOptions) => Promise<ExecutionResult>) | undefined;
  /** Aborts the run. */
  controller?: AbortController | undefined;
  /** Called when the run starts to wait for an answer, and when it goes on. */
  onWaiting?: ((isWaiting: boolean) => void) | undefined;
}

/** A run that has started. */
interface Started<To> {
  readonly to: To;
  readonly person: string;
  readonly controller: AbortController;
  /** Resolves when the pipeline has ended, and its last card has been passed on. */
  ended: Promise<ExecutionResult>;
  isWaiting: boolean;
  /** Each is called once, when the run next waits. */
  readonly onWait: (() => void)[];
}

/** Resolves to a run's result, or to nothing as soon as it waits for an answer. */
function pauseOf(run: Started<unknown>): Promise<ExecutionResult | undefined> {
  if (run.isWaiting) return Promise.resolve(undefined);
  return Promise.race([
    run.ended,
    new Promise<undefined>((resolve) => run.onWait.push(() => resolve(undefined))),
  ]);
}

/** The runs of a surface that have not ended. It knows which of them wait for a person, and for whom. */
export class Runs<To extends Destination> {
  readonly #open = new Set<Started<To>>();
  /** By person: the latest run that has waited for them, until it ends. `Conversation` limits and expires the waits. */
  readonly #askers = new Map<string, Started<To>>();

  /** How many runs are at work. One that waits for an answer is not. */
  get working(): number {
    return [...this.#open].filter(({ isWaiting }) => !isWaiting).length;
  }

  /** The destination of the run that waits for a person's answer. */
  waitingFor(person: string): To | undefined {
    const asker = this.#askers.get(person);
    return asker?.isWaiting ? asker.to : undefined;
  }

  start<Body, Sent>(hosted: HostedRun<To, Body, Sent>, options: StartOptions = {}): Started<To> {
    const {
      execute = (given) => hosted.start(given),
      controller = new AbortController(),
      onWaiting,
    } = options;
    const { to, person, host } = hosted;
    const run = { to, person, controller, isWaiting: false, onWait: [] } as unknown as Started<To>;
    const onWait = (wait: Wait): void => {
      run.isWaiting = true;
      this.#askers.set(person, run);
      onWaiting?.(true);
      wait.onEnd(() => ((run.isWaiting = false), onWaiting?.(false)));
      // A connection that is closing has ended the wait already.
      if (run.isWaiting) for (const listener of run.onWait.splice(0)) listener();
    };
    run.ended = Promise.resolve(execute({ signal: controller.signal, onWait })).then(async (result) => {
      await host.preparing(to)?.catch(() => undefined);
      return result;
    });
    const forget = (): void => {
      this.#open.delete(run);
      if (this.#askers.get(person) === run) this.#askers.delete(person);
    };
    this.#open.add(run);
    run.ended.then(forget, forget);
    return run;
  }

  /**
   * Follows a run that has just started until it ends, or until it waits and so has no `result`. If it was the answer
   * to another run, that one is followed next. `onFollow` is told of each.
   */
  async follow(
    own: Started<To>,
    onFollow?: (to: To) => void,
  ): Promise<{ to: To; result: ExecutionResult | undefined }> {
    const asker = this.#askers.get(own.person);
    onFollow?.(own.to);
    const result = await pauseOf(own);
    const wasAnswer = result?.type === "cancelled" && result.data.reason.code === "questionAnswered";
    if (!asker || !wasAnswer) return { to: own.to, result };
    onFollow?.(asker.to);
    return { to: asker.to, result: await pauseOf(asker) };
  }

  /** Aborts every run, and says whether there was one that had not been aborted before. */
  abort(): boolean {
    const live = [...this.#open].filter(({ controller }) => !controller.signal.aborted);
    for (const { controller } of live) controller.abort();
    return live.length > 0;
  }

  /** Resolves when the runs that are open now have ended. */
  ended(): Promise<unknown> {
    return Promise.allSettled([...this.#open].map(({ ended }) => ended));
  }
}
