import { context, trace, type Tracer } from "@opentelemetry/api";
import { createMiddleware, type Next, type Wrap } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";
import { RunTrace, safely } from "./run-trace.js";

/** Options of `Tracing`. */
export interface TracingOptions {
  /** By default the tracer "pipecmd" of the global provider, which may be registered later. */
  tracer?: Tracer | undefined;
  /** Whether an error's message and stack go on the run's span. Off by default: they can quote what a user typed. */
  recordExceptions?: boolean | undefined;
}

/**
 * Makes a span for each run and, under it, one for each later stage. The run's span is the active one meanwhile,
 * so the spans that commands start join the same trace.
 *
 * @example createPipeline<ChatContext>().pipe(Prefix({ prefix: "!" })).wrap(Tracing()).wrap(Replier())
 */
export function Tracing(options: TracingOptions = {}): Wrap<unknown> {
  const isOptions = typeof options === "object" && options !== null && !("startSpan" in options);
  assert(isOptions, "Tracing()", "give it options, as in Tracing({ tracer }), or nothing");
  assertOptions(options, "Tracing()", { tracer: "object", recordExceptions: "boolean" });
  const { tracer, recordExceptions = false } = options;
  assert(!tracer || typeof tracer.startSpan === "function", "Tracing()", "tracer must come from getTracer()");

  return createMiddleware(async (ctx: unknown, next: Next) => {
    const given = (ctx as { platform?: unknown } | undefined)?.platform;
    const platform = typeof given === "string" ? given : undefined;
    const run = safely(() => new RunTrace(tracer ?? trace.getTracer("pipecmd"), platform));
    if (!run) return next();
    // Stages are not even timed for a run that is not sampled.
    const onStage = run.span.isRecording() ? run.onStage : undefined;
    const result = await context.with(run.scope, () => next(undefined, { onStage }));
    safely(() => run.end(result, recordExceptions));
    return result;
  }, "Tracing");
}
