import { createMiddleware, markEnforced, type Command, type Invocation, type Wrap } from "../../index.js";
import { assert } from "../../shared/options.js";
import { coveredGuards } from "./guards.js";
import { Job } from "./job.js";

/**
 * The invocation that a job's run starts with. Parsing it without `AcceptJob` is an error, not a call without arguments.
 * `AcceptJob` replaces it, so a command that passes its context to another run passes on no exemption from guards.
 */
export function invocationFor(job: Job): Invocation & { job: Job } {
  const fill = (): never => {
    throw new Error("A worker's pipeline needs .wrap(AcceptJob()) right after CommandResolver.");
  };
  return { path: job.payload.invocation.path, fill, job };
}

/**
 * A wrap for a worker's pipeline, right after the resolver. It puts the job's arguments where `ArgParser` reads them,
 * vouches for the guards that the front enforced, and keeps the job open until the later stages have stopped. A run
 * that is not a job passes unchanged.
 *
 * @example pipeline.pipe(CommandResolver(commands)).wrap(AcceptJob()).pipe(ArgParser()).pipe(Executor())
 */
export function AcceptJob(): Wrap<{
  targetCommand: Command;
  commandArgs: string;
  invocation?: Invocation | undefined;
}> {
  const wrap: ReturnType<typeof AcceptJob> = ({ targetCommand, invocation }, next, run) => {
    assert(typeof next === "function", "AcceptJob()", "it is a wrap, so add it with .wrap(AcceptJob())");
    const job = (invocation as { job?: unknown } | undefined)?.job;
    if (!(job instanceof Job)) return next();
    const { payload } = job;
    const { text, ...call } = payload.invocation;
    const [sent, found] = [call.path.join(" "), targetCommand.path.join(" ")];
    if (sent !== found) throw new Error(`The job is for "${sent}", which is "${found}" on this worker.`);
    job.acceptIn(run);
    markEnforced(run, targetCommand, coveredGuards(targetCommand, payload.enforced));
    // Both fields keep their types, so to the compiler the context is unchanged.
    const fields: object = {
      invocation: text === undefined ? call : undefined,
      commandArgs: text ?? call.argv?.join(" ") ?? "",
    };
    return job.keepFor(next(fields));
  };
  return createMiddleware(wrap, "AcceptJob");
}
