import { Counter, Histogram, Registry } from "prom-client";

export type Metrics = ReturnType<typeof createMetrics>;

/** Creates this process's Prometheus metrics. No label names a team or a connection, which keeps cardinality low. */
export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  return {
    registry,
    requests: new Counter({
      name: "hookyard_requests_total",
      help: "Requests to connection URLs, by outcome.",
      labelNames: ["outcome"],
      registers,
    }),
    responseSeconds: new Histogram({
      name: "hookyard_answer_seconds",
      help: "Time from receiving a request's headers to sending the response.",
      buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
      registers,
    }),
    attempts: new Counter({
      name: "hookyard_attempts_total",
      help: "Delivery attempts, by result.",
      labelNames: ["result"],
      registers,
    }),
    attemptSeconds: new Histogram({
      name: "hookyard_attempt_seconds",
      help: "How long destinations take to respond.",
      buckets: [0.01, 0.05, 0.1, 0.25, 1, 5, 15, 60],
      registers,
    }),
  };
}
