import { SpanStatusCode } from "@opentelemetry/api";
import type { ReadableSpan, SpanExporter } from "@opentelemetry/sdk-trace-base";

const milliseconds = ([seconds, nanoseconds]: [number, number]): number => seconds * 1e3 + nanoseconds / 1e6;

function describe({ name, attributes, duration, status }: ReadableSpan): string {
  const notes = [attributes["pipecmd.outcome"], attributes["pipecmd.code"], attributes["error.type"]];
  const mark = status.code === SpanStatusCode.ERROR ? "✗ " : "";
  return [mark + name, ...notes.filter(Boolean), `${milliseconds(duration).toFixed(1)} ms`].join(", ");
}

/** Prints each trace when its run has ended. A real bot has an OTLP exporter in this place. */
export function createPrinter(): SpanExporter {
  const children = new Map<string, ReadableSpan[]>();
  return {
    export(spans, done) {
      for (const span of spans) {
        const { traceId } = span.spanContext();
        const earlier = children.get(traceId) ?? [];
        if (span.parentSpanContext) children.set(traceId, [...earlier, span]);
        else {
          children.delete(traceId);
          console.log([span, ...earlier].map(describe).join("\n  "));
        }
      }
      done({ code: 0 });
    },
    shutdown: () => Promise.resolve(),
  };
}
