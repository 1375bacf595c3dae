import { afterAll, expect, it, vi } from "vitest";
import { createLog } from "@/lib/base/log";
import { createTracing } from "@/lib/tracing";
import { startDestination } from "@/tests/support/destination";
import { SECRET, send, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { hmac } from "@/tests/support/vendors";

const collector = await startDestination();
vi.stubEnv("OTEL_EXPORTER_OTLP_ENDPOINT", new URL(collector.url).origin);
vi.stubEnv("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json");
vi.stubEnv("OTEL_BSP_SCHEDULE_DELAY", "50");
afterAll(() => void vi.unstubAllEnvs());
const t = useHub();
const log = createLog("silent");

const jsonCalls = () => collector.calls.filter(({ headers }) => headers["content-type"] === "application/json");
const spans = () =>
  jsonCalls()
    .flatMap(({ body }) => JSON.parse(String(body)).resourceSpans)
    .flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans));
const attribute = (span, name) => Object.values(span.attributes.find(({ key }) => key === name).value)[0];

it("traces an event from its receipt to each attempt, and passes the trace on", async () => {
  const team = await t.team();
  const { connection, sink } = await team.pipe({
    respond: ({ n }, res) => void res.writeHead(n === 1 ? 500 : 200).end("a private response"),
    destination: { retrySchedule: [1], auth: { type: "bearer", token: "a-private-token" } },
  });
  const headers = { traceparent: `00-${"1".repeat(32)}-${"2".repeat(16)}-01`, tracestate: "vendor=private" };
  const sendOrder = () =>
    send(connection, { order: "private" }, { id: "1", type: "private", headers, suffix: "?q=private" });
  await sendOrder();
  await sendOrder();
  const calls = await sink.got(2);
  await until("four spans", () => spans().length === 4);

  const [receipt, duplicate] = spans().filter(({ name }) => name === "receive");
  const attempts = spans().filter(({ name }) => name === "attempt");
  expect([attribute(receipt, "hookyard.outcome"), attribute(duplicate, "hookyard.outcome")]).toEqual([
    "stored",
    "duplicate",
  ]);
  expect(duplicate.links).toMatchObject([{ traceId: receipt.traceId, spanId: receipt.spanId }]);
  expect(Math.abs(Number(receipt.startTimeUnixNano) / 1e6 - Date.now())).toBeLessThan(600_000);
  const child = { traceId: receipt.traceId, parentSpanId: receipt.spanId };
  expect(attempts).toMatchObject([
    { ...child, status: { code: 2 } },
    { ...child, status: { code: 1 } },
  ]);
  expect(calls.map((call) => [call.headers.traceparent, call.headers.tracestate])).toEqual(
    attempts.map(({ spanId }) => [`00-${receipt.traceId}-${spanId}-01`, undefined]),
  );
  const sent = Buffer.concat(collector.calls.map(({ body }) => body)).toString();
  for (const text of ["private", SECRET, connection.url.split("/").at(-1), sink.url]) expect(sent).not.toContain(text);
  expect(collector.calls[0].url).toBe("/v1/traces");
});

it("puts a synchronous hook's attempt under its receipt", async () => {
  const team = await t.team();
  const { connection } = await team.pipe({ provider: "stream-chat", route: { synchronous: true } });
  const body = JSON.stringify({ message: { id: "m1", text: "hello" }, user: { id: "u1" }, channel: { id: "c1" } });
  const before = spans().length;
  await fetch(`${connection.url}?type=before`, {
    method: "POST",
    headers: { "x-signature": hmac(SECRET, body) },
    body,
  });
  await until("two more spans", () => spans().length === before + 2);
  const [attempt, receipt] = ["attempt", "receive"].map((kind) => spans().findLast(({ name }) => name === kind));
  expect(attempt).toMatchObject({ traceId: receipt.traceId, parentSpanId: receipt.spanId });
});

it("samples an event alike in every process, and sends protobuf by default", async () => {
  vi.stubEnv("OTEL_TRACES_SAMPLER", "parentbased_traceidratio");
  vi.stubEnv("OTEL_TRACES_SAMPLER_ARG", "0.5");
  const destination = { id: "dst_1", teamId: "team_1", type: "http" };
  async function decisions() {
    const tracing = createTracing({ OTEL_EXPORTER_OTLP_ENDPOINT: collector.url }, log);
    const flags = [];
    for (let n = 0; n < 20; n++) {
      const span = await tracing.startAttempt({ eventId: `evt_${n}`, destination, number: 1, trigger: "schedule" });
      span.end({ succeeded: true });
      flags.push(span.traceparent.at(-1));
    }
    await tracing.close();
    return flags;
  }
  const first = await decisions();
  expect([new Set(first).size, await decisions()]).toEqual([2, first]);
  expect(collector.calls.at(-1).headers["content-type"]).toBe("application/x-protobuf");
});

it("is off without an endpoint, and refuses a protocol that it lacks", () => {
  const OTEL_EXPORTER_OTLP_ENDPOINT = collector.url;
  expect(createTracing({ OTEL_SERVICE_NAME: "hub" }, log)).toBeNull();
  expect(createTracing({ OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_SDK_DISABLED: "true" }, log)).toBeNull();
  expect(() => createTracing({ OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" }, log)).toThrow(
    "http/protobuf",
  );
});
