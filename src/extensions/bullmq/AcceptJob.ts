import {
  createMiddleware,
  markEnforced,
  proceed,
  provide,
  type Command,
  type Invocation,
  type Proceeded,
  type Run,
} from "../../index.js";
import { coveredGuards } from "./guards.js";
import type { Payload } from "./payload.js";

/**
 * Jobs by the `fill` of their invocation. `AcceptJob` replaces that invocation, so a command that passes its
 * context to another run passes on no exemption from guards.
 */
const jobs = new WeakMap<object, Payload>();

/** The invocation that a job's run starts with. Parsing it without `AcceptJob` is an error, not a call without arguments. */
export function invocationFor(payload: Payload): Invocation {
  const fill = (): never => {
    throw new Error("A worker's pipeline needs .pipe(AcceptJob()) right after CommandResolver.");
  };
  jobs.set(fill, payload);
  return { path: payload.invocation.path, fill };
}

/**
 * For a worker's pipeline, right after the resolver. It puts the job's arguments where `ArgParser` reads them, and
 * vouches for the guards that the front enforced. A run that is not a job passes unchanged.
 *
 * @example pipeline.pipe(CommandResolver(commands)).pipe(AcceptJob()).pipe(ArgParser()).pipe(Executor())
 */
export function AcceptJob(): (
  ctx: { targetCommand: Command; commandArgs: string; invocation?: Invocation | undefined },
  run: Run,
) => Proceeded {
  return createMiddleware(
    ({ targetCommand, invocation }: Parameters<ReturnType<typeof AcceptJob>>[0], run) => {
      const payload = invocation?.fill && jobs.get(invocation.fill);
      if (!payload) return proceed();
      const { text, ...call } = payload.invocation;
      const [sent, found] = [call.path.join(" "), targetCommand.path.join(" ")];
      if (sent !== found) throw new Error(`The job is for "${sent}", which is "${found}" on this worker.`);
      markEnforced(run, targetCommand, coveredGuards(targetCommand, payload.enforced));
      const fields = {
        invocation: text === undefined ? call : undefined,
        commandArgs: text ?? call.argv?.join(" ") ?? "",
      };
      // Both fields keep their types, so to the compiler the context is unchanged.
      return provide(fields) as unknown as Proceeded;
    },
    "AcceptJob",
  );
}
