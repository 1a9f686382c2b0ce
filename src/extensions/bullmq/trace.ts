// Carries OpenTelemetry's context from a front to a worker. Its API is an optional peer, so it is loaded on demand.
import type * as OpenTelemetry from "@opentelemetry/api";

type Api = typeof OpenTelemetry;

const TRACEPARENT = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/;

let loading: Promise<Api | undefined> | undefined;

function loadApi(): Promise<Api | undefined> {
  return (loading ??= import("@opentelemetry/api").catch(() => undefined));
}

/** The active context as JSON, or nothing if there is none. With no propagator registered, it is a W3C traceparent. */
export async function writeTrace(): Promise<string | undefined> {
  const api = await loadApi();
  if (!api) return undefined;
  const carrier: Record<string, string> = {};
  api.propagation.inject(api.context.active(), carrier);
  const span = api.trace.getSpanContext(api.context.active());
  if (span && api.isSpanContextValid(span) && !api.propagation.fields().length) {
    carrier.traceparent = `00-${span.traceId}-${span.spanId}-${span.traceFlags.toString(16).padStart(2, "0")}`;
  }
  return Object.keys(carrier).length ? JSON.stringify(carrier) : undefined;
}

function readTrace({ propagation, trace, ROOT_CONTEXT }: Api, json: string): OpenTelemetry.Context {
  const carrier: Record<string, string> = JSON.parse(json);
  if (propagation.fields().length) return propagation.extract(ROOT_CONTEXT, carrier);
  const [, traceId, spanId, flags] = TRACEPARENT.exec(carrier.traceparent ?? "") ?? [];
  if (!traceId || !spanId) return ROOT_CONTEXT;
  return trace.setSpanContext(ROOT_CONTEXT, {
    traceId,
    spanId,
    traceFlags: Number(`0x${flags}`),
    isRemote: true,
  });
}

/** Does `work` in the context that `writeTrace` wrote. One that cannot be read costs the job only its trace. */
export async function withTrace<Value>(json: string | undefined, work: () => Promise<Value>): Promise<Value> {
  const api = json && (await loadApi());
  if (!api) return work();
  let context = api.ROOT_CONTEXT;
  try {
    context = readTrace(api, json);
  } catch (error) {
    api.diag.error("pipecmd could not read a job's trace context", error);
  }
  return api.context.with(context, work);
}
