// Follows one run through the engine's observer, and writes its trace whenever that is asked for.
import type { ExecuteOptions, ExecutionResult } from "../../../index.js";
import { changesIn, momentOf, type Moment } from "./changes.js";
import { skipped } from "./outline.js";
import type { Secrets } from "./secrets.js";
import { snapshotError, snapshotFields } from "./snapshot.js";
import type { Cause, Fields, Trace, TracedStage } from "./trace.js";

type Observer = NonNullable<ExecuteOptions["observer"]>;
type At = Parameters<Observer["started"]>[0];
type Stop = NonNullable<At["stop"]>;

const MAX_STAGES = 500;
const MAX_STACK = 6000;

/** One run of a list of steps. */
interface Lane {
  readonly steps: At["steps"];
  /** By the step's index. */
  readonly visits: Visit[];
}

/** One run of one stage. */
interface Visit {
  readonly step: At["steps"][number];
  readonly parent: Visit | undefined;
  /** Whether its context is that of the stage around it, as it is not in `runStage`. */
  readonly sharesContext: boolean;
  readonly startedAt: number;
  readonly lanes: Lane[];
  /** The context before and after each stretch of the stage's own work. A wrap has two: around `next`. */
  readonly stretches: [Moment, Moment][];
  /** The context at the start of the stretch in progress; none while the stages inside it run. */
  since: Moment | undefined;
  end?: { at: number; outcome: Stop["type"] | "success"; cause: Cause };
}

/** @internal */
export class Recorder implements Observer {
  readonly #top: Lane[] = [];
  readonly #lanes = new WeakMap<object, Lane>();
  /** By scope: the stage that is in progress there. */
  readonly #current = new WeakMap<object, Visit>();
  /** The reasons and errors that a stage has been named for, so that the wraps which pass them on are not. */
  readonly #blamed = new WeakMap<object, Visit>();
  #count = 0;
  /** The time that snapshots took, which is left out of every duration. */
  #overhead = 0;
  readonly #context: Fields;
  /** When the first stage started. */
  #startedAt: number | undefined;
  #end: { at: number; outcome: Trace["outcome"]; stop: Trace["stop"] } | undefined;

  constructor(
    input: unknown,
    private readonly secrets: Secrets,
  ) {
    this.#context = this.#snapshot(input).fields;
  }

  started({ steps, index, context, scope }: At): void {
    // Even past the limit, a context may show what has to be hidden.
    const since = this.#snapshot(context);
    this.#current.delete(scope);
    if (++this.#count > MAX_STAGES) return;
    const parent = scope.parent && this.#current.get(scope.parent);
    const sharesContext = parent?.step.inner === steps;
    if (!this.#lanes.has(scope)) {
      this.#lanes.set(scope, { steps, visits: [] });
      (parent?.lanes ?? this.#top).push(this.#lanes.get(scope)!);
    }
    if (sharesContext && parent.since) {
      parent.stretches.push([parent.since, since]);
      parent.since = undefined;
    }
    const startedAt = this.#now();
    this.#startedAt ??= startedAt;
    const visit = { step: steps[index]!, parent, sharesContext, startedAt, lanes: [], stretches: [], since };
    this.#lanes.get(scope)!.visits[index] = visit;
    this.#current.set(scope, visit);
  }

  ended({ context, stop, scope }: At): void {
    const visit = this.#current.get(scope);
    const at = this.#now();
    const after = this.#snapshot(context);
    if (!visit) return;
    if (visit.since) visit.stretches.push([visit.since, after]);
    if (visit.sharesContext) visit.parent!.since = after;
    visit.end = { at, outcome: stop?.type ?? "success", cause: stop ? this.#blame(visit, stop) : {} };
  }

  finish(result: ExecutionResult): void {
    const at = this.#now();
    const stop =
      result.type === "success" ? undefined : { stage: result.data.stage, ...this.#causeOf(result) };
    this.#end = { at, outcome: result.type, stop };
  }

  read(): Trace {
    const { at = this.#now(), outcome = "running", stop } = this.#end ?? {};
    return {
      outcome,
      duration: at - (this.#startedAt ?? at),
      context: this.secrets.fields(this.#context),
      stages: this.#stagesOf(this.#top),
      ...(stop && { stop: { stage: stop.stage, ...this.#shown(stop) } }),
      ...(this.#count > MAX_STAGES && { truncated: true }),
    };
  }

  #now(): number {
    return performance.now() - this.#overhead;
  }

  #snapshot(context: unknown): Moment {
    const from = performance.now();
    const moment = momentOf(context);
    this.secrets.learn(context, moment.fields);
    this.#overhead += performance.now() - from;
    return moment;
  }

  #blame(visit: Visit, stop: Stop): Cause {
    const what = stop.type === "error" ? stop.data.error : stop.data.reason;
    for (let each = this.#blamed.get(what); each; each = each.parent) if (each === visit) return {};
    this.#blamed.set(what, visit);
    return this.#causeOf(stop);
  }

  #causeOf({ type, data }: Stop): Cause {
    if (type !== "error") return { reason: snapshotFields(data.reason) };
    return { error: snapshotError(data.error, (value) => this.secrets.value("", value)) };
  }

  #shown({ reason, error }: Cause): Cause {
    const { secrets } = this;
    if (!error) return reason ? { reason: secrets.fields(reason) } : {};
    const [name, message] = [secrets.text(error.name), secrets.text(error.message)];
    return { error: { name, message, stack: secrets.text(error.stack, MAX_STACK) } };
  }

  #stagesOf(lanes: readonly Lane[]): TracedStage[] {
    return lanes.flatMap(({ steps, visits }, lane) =>
      steps.map((step, index) => ({
        ...(visits[index] ? this.#stageOf(visits[index]) : skipped(step)),
        ...(lanes.length > 1 && { lane: lane + 1 }),
      })),
    );
  }

  #stageOf({ step, startedAt, lanes, stretches, end }: Visit): TracedStage {
    const outline = skipped(step);
    return {
      ...outline,
      outcome: end?.outcome ?? "running",
      duration: (end?.at ?? this.#now()) - startedAt,
      ...changesIn(stretches, this.secrets),
      ...(end && this.#shown(end.cause)),
      stages: lanes.length ? this.#stagesOf(lanes) : outline.stages,
    };
  }
}
