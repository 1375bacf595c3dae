import { createHash } from "node:crypto";
import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace, TraceFlags, type SpanOptions } from "@opentelemetry/api";
import { OTLPTraceExporter as JsonExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { OTLPTraceExporter as ProtobufExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor, RandomIdGenerator } from "@opentelemetry/sdk-trace-base";
import type { SpanExporter } from "@opentelemetry/sdk-trace-base";
import type { Log } from "@/lib/base/log";
import type { AttemptFacts, AttemptSpan, Receipt } from "./spans";

type SpanIds = { traceId: string; spanId: string };

/**
 * The ids of an event's receipt are a hash of the event's id. So any process can add an attempt to the trace, days
 * later, and nothing about tracing has to be stored.
 */
function receiptIds(eventId: string): SpanIds {
  const digest = createHash("sha256").update(eventId).digest("hex");
  return { traceId: digest.slice(0, 32), spanId: digest.slice(32, 48) };
}

/** The SDK drops spans that it cannot send without a word, so this logs when that starts to happen. */
function withFailureLog(exporter: SpanExporter, log: Log): SpanExporter {
  let failing = false;
  return {
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        if (result.error && !failing)
          log.warn({ err: result.error }, "traces could not be sent, and are being dropped");
        failing = result.error !== undefined;
        done(result);
      }),
    shutdown: () => exporter.shutdown(),
  };
}

/** The provider is not registered globally. Next.js would then add spans of its own, with tokens in their URLs. */
export function startSdk(sendsJson: boolean, log: Log) {
  const random = new RandomIdGenerator();
  let nextIds: SpanIds | undefined;
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ "service.name": "hookyard" }))
      .merge(detectResources({ detectors: [envDetector] })),
    idGenerator: {
      generateTraceId: () => nextIds?.traceId ?? random.generateTraceId(),
      generateSpanId: () => nextIds?.spanId ?? random.generateSpanId(),
    },
    spanProcessors: [
      new BatchSpanProcessor(withFailureLog(sendsJson ? new JsonExporter() : new ProtobufExporter(), log)),
    ],
  });
  const tracer = provider.getTracer("hookyard");

  function startReceipt(ids: SpanIds | undefined, options: SpanOptions = {}) {
    nextIds = ids;
    const span = tracer.startSpan("receive", { kind: SpanKind.SERVER, ...options }, ROOT_CONTEXT);
    nextIds = undefined;
    return span;
  }

  return {
    recordReceipt({ startedAt, method, status, outcome, eventId, connection }: Receipt, endedAt: number): void {
      const ids = eventId === undefined ? undefined : receiptIds(eventId);
      // A duplicate has a trace of its own, which links to that of its event.
      const isDuplicate = outcome === "duplicate";
      const span = startReceipt(isDuplicate ? undefined : ids, {
        startTime: startedAt,
        links: ids && isDuplicate ? [{ context: { ...ids, traceFlags: TraceFlags.SAMPLED } }] : [],
        attributes: {
          "http.request.method": method,
          "http.response.status_code": status,
          "hookyard.outcome": outcome,
          "hookyard.event.id": eventId,
          "hookyard.team.id": connection?.teamId,
          "hookyard.connection.id": connection?.id,
          "hookyard.provider": connection?.provider,
        },
      });
      if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end(endedAt);
    },

    startAttempt({ eventId, destination, deliveryId, number, trigger }: AttemptFacts): AttemptSpan {
      // This copy of the receipt is never ended, and so never sent. It has the sampler's decision for the trace.
      const parent = trace.setSpan(ROOT_CONTEXT, startReceipt(receiptIds(eventId)));
      const attributes = {
        "hookyard.event.id": eventId,
        "hookyard.team.id": destination.teamId,
        "hookyard.destination.id": destination.id,
        "hookyard.destination.type": destination.type,
        "hookyard.delivery.id": deliveryId,
        "hookyard.attempt.number": number,
        "hookyard.attempt.trigger": trigger,
      };
      const span = tracer.startSpan("attempt", { kind: SpanKind.CLIENT, attributes }, parent);
      const { traceId, spanId, traceFlags } = span.spanContext();
      return {
        traceparent: `00-${traceId}-${spanId}-0${traceFlags & TraceFlags.SAMPLED}`,
        end({ succeeded, statusCode }) {
          if (statusCode !== undefined) span.setAttribute("http.response.status_code", statusCode);
          span.setStatus({ code: succeeded ? SpanStatusCode.OK : SpanStatusCode.ERROR }).end();
        },
      };
    },

    // A collector that is down has been logged already, and must not fail the hub's stop.
    close: () => provider.shutdown().catch(() => {}),
  };
}
