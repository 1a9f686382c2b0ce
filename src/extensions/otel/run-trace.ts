import {
  context,
  diag,
  SpanStatusCode,
  trace,
  type Context,
  type Span,
  type Tracer,
} from "@opentelemetry/api";
import { CommandError, type Command, type ExecutionResult, type StageEvent } from "../../index.js";

/** The stages that one run holds back; beyond that their spans are made at once, without the command's name. */
const MAX_HELD = 1000;

/** OpenTelemetry's `error.type` for an error whose class is not known. */
const OTHER = "_OTHER";

interface EndedStage extends StageEvent {
  /** Milliseconds since the epoch. */
  end: number;
}

/** Does what may fail inside the SDK, without letting that change the run. */
export function safely<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    diag.error("pipecmd could not record a span", error);
    return undefined;
  }
}

/** The full name of the command that a run reached. It comes from the registry, never from what was typed. */
function commandOf({ type, data }: ExecutionResult): string | undefined {
  const ctx = (type === "success" ? data : data.context) as { targetCommand?: Partial<Command> } | undefined;
  return ctx?.targetCommand?.path?.join(" ") ?? ctx?.targetCommand?.name;
}

/**
 * The stages that ended with the run's own error: the one that raised it, and those which passed it on. The
 * engine tells of other errors, such as those of earlier tries, only that there was one.
 */
function carriersOf(stages: readonly EndedStage[], raisedIn: string): EndedStage[] {
  const failed = stages.filter(({ outcome }) => outcome === "error");
  const raiser = failed.findLast(({ name }) => name === raisedIn);
  if (!raiser) return [];
  const later = failed.slice(failed.indexOf(raiser) + 1);
  // What ends before a `Parallel` may be another of its lanes, with an error of its own.
  const parallel = later.findLastIndex(({ name }) => name === "Parallel");
  return [raiser, ...later.slice(Math.max(parallel, 0))];
}

/**
 * The spans of one run. The engine reports a stage when it has ended, and the command is known only when the run
 * has, so the spans of stages are made afterwards, with the times at which they ran.
 */
export class RunTrace {
  readonly span: Span;
  /** The OpenTelemetry context in which the run's span is the active one. */
  readonly scope: Context;
  readonly #tracer: Tracer;
  /** One reading of the wall clock for all spans, so that its rounding puts no stage outside the run. */
  readonly #epoch: number;
  #held: EndedStage[] | undefined = [];
  #command: string | undefined;

  constructor(tracer: Tracer, platform: string | undefined) {
    const startTime = Date.now();
    this.#epoch = startTime - performance.now();
    this.#tracer = tracer;
    this.span = tracer.startSpan("pipecmd", { startTime, attributes: { "pipecmd.platform": platform } });
    this.scope = trace.setSpan(context.active(), this.span);
  }

  readonly onStage = (event: StageEvent): void => {
    const stage = { ...event, end: this.#epoch + performance.now() };
    // A stage that `Timeout` gave up on ends after its run.
    if (this.#held && this.#held.length < MAX_HELD) this.#held.push(stage);
    else this.#record(stage, stage.outcome === "error" ? OTHER : undefined);
  };

  end(result: ExecutionResult, recordExceptions: boolean): void {
    const endTime = this.#epoch + performance.now();
    const { span } = this;
    const stages = this.#held ?? [];
    this.#held = undefined;
    this.#command = commandOf(result);

    const refused = result.type === "error" && result.data.error instanceof CommandError;
    // The last stages to end are the one that raised the run's error and the wraps which passed it on.
    const lastGood = stages.findLastIndex(({ outcome }) => outcome !== "error");
    const carriers = new Set(result.type === "error" ? carriersOf(stages, result.data.stage) : []);
    const errorName = result.type === "error" ? result.data.error.name : OTHER;
    stages.forEach((stage, index) => {
      const failed = stage.outcome === "error" && !(refused && index > lastGood);
      this.#record(stage, failed ? (carriers.has(stage) ? errorName : OTHER) : undefined);
    });

    if (this.#command !== undefined) span.updateName(`pipecmd ${this.#command}`);
    span.setAttributes({ "pipecmd.outcome": result.type, "pipecmd.command": this.#command });
    if (result.type !== "success") span.setAttribute("pipecmd.stage", result.data.stage);
    if (result.type === "cancelled") span.setAttribute("pipecmd.code", result.data.reason.code);
    if (result.type === "error") {
      const { error } = result.data;
      if (refused) span.setAttribute("pipecmd.code", (error as CommandError).code);
      else span.setAttribute("error.type", error.name).setStatus({ code: SpanStatusCode.ERROR });
      if (recordExceptions && !refused) span.recordException(error, endTime);
    }
    span.end(endTime);
  }

  /** `errorType` is given for a stage that failed. */
  #record({ name, outcome, duration, end }: EndedStage, errorType: string | undefined): void {
    safely(() => {
      const attributes = {
        "pipecmd.stage": name,
        "pipecmd.outcome": outcome,
        "pipecmd.command": this.#command,
      };
      const span = this.#tracer.startSpan(name, { startTime: end - duration, attributes }, this.scope);
      if (errorType !== undefined)
        span.setAttribute("error.type", errorType).setStatus({ code: SpanStatusCode.ERROR });
      span.end(end);
    });
  }
}
