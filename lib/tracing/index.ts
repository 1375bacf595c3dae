import { AppError } from "@/lib/base/errors";
import type { Log } from "@/lib/base/log";
import type { Environment } from "@/lib/base/settings";
import type { AttemptFacts, AttemptSpan, Receipt } from "./spans";

export interface Tracing {
  recordReceipt(receipt: Receipt): void;
  startAttempt(facts: AttemptFacts): Promise<AttemptSpan>;
  /** Sends the spans that are still buffered. */
  close(): Promise<void>;
}

const PROTOCOLS = ["http/protobuf", "http/json"];

/** Returns the protocol in which traces are sent, or null if tracing is off. Throws if its settings are invalid. */
export function readTracingProtocol(env: Environment): string | null {
  const endpoint = env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT?.trim() || env.OTEL_EXPORTER_OTLP_ENDPOINT?.trim();
  if (!endpoint || env.OTEL_SDK_DISABLED?.toLowerCase() === "true" || env.OTEL_TRACES_EXPORTER === "none") return null;
  if (!/^https?:\/\/[^/]/.test(endpoint) || !URL.canParse(endpoint)) {
    throw new AppError("invalid_input", "OTEL_EXPORTER_OTLP_ENDPOINT must be a URL such as http://localhost:4318.");
  }
  const protocol = env.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL || env.OTEL_EXPORTER_OTLP_PROTOCOL || "http/protobuf";
  if (!PROTOCOLS.includes(protocol)) {
    throw new AppError("invalid_input", `OTEL_EXPORTER_OTLP_PROTOCOL must be ${PROTOCOLS.join(" or ")}.`);
  }
  return protocol;
}

/** Returns null unless an OTLP endpoint is set. Only then is the OpenTelemetry SDK loaded. */
export function createTracing(env: Environment, log: Log): Tracing | null {
  const protocol = readTracingProtocol(env);
  if (!protocol) return null;
  const loaded = import("./open-telemetry").then(({ startSdk }) => startSdk(protocol === "http/json", log));
  return {
    recordReceipt(receipt) {
      const endedAt = performance.now();
      void loaded.then((sdk) => sdk.recordReceipt(receipt, endedAt));
    },
    startAttempt: async (facts) => (await loaded).startAttempt(facts),
    close: async () => (await loaded).close(),
  };
}
