import { describe, expect, test } from "vitest";
import { previewRoute } from "@/lib/services/routes/preview";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";

const t = useHub();

async function previewOn(body, rules) {
  const team = await t.team();
  const { connection } = await team.pipe();
  await send(connection, body);
  return previewRoute(team.context, { connectionIds: [connection.id], ...rules });
}

test.each([
  ["order.id", "7", []],
  ["items.*.sku", "a, b", []],
  ["order", null, []],
  ["order.di", null, ["order.di"]],
])("a preview with the orderKey %s shows the value %j", async (orderKey, orderValue, missingPaths) => {
  const body = { order: { id: 7 }, items: [{ sku: "a" }, { sku: "b" }] };
  expect(await previewOn(body, { orderKey, delaySeconds: 30 })).toMatchObject({
    data: [{ outcome: "sent", orderValue, delaySeconds: 30 }],
    missingPaths,
  });
});

test.each([[{ orderKey: null, delaySeconds: 0 }], [{ orderKey: "id", delaySeconds: 30, eventTypes: ["other"] }]])(
  "a preview with %j shows no order and no delay",
  async (rules) => {
    const { data } = await previewOn({ id: 7 }, rules);
    expect(data[0]).not.toHaveProperty("orderValue");
    expect(data[0]).not.toHaveProperty("delaySeconds");
  },
);

test("a preview refuses a delay on a synchronous route, as saving does", async () => {
  await expect(previewOn({}, { synchronous: true, delaySeconds: 5 })).rejects.toThrow("cannot have delaySeconds");
});

describe("a preview for a destination", () => {
  const KEY = { accessKeyId: "hub", secretAccessKey: "made-up-secret" };

  /** Sends one event through a route, and previews the same rules on it. */
  async function sendAndPreview(fields, rules = {}, body = { order: 7 }, options = {}) {
    const { team, connection, destination, emit } = await routedTo(t, fields, rules);
    await emit(body, options);
    const input = { connectionIds: [connection.id], destinationId: destination.id, ...rules };
    const [item] = (await team.post("/routes/preview", input)).data;
    expect(JSON.stringify(item)).not.toContain("made-up");
    return { ...item, details: Object.fromEntries(item.details?.map(({ label, value }) => [label, value]) ?? []) };
  }

  test("has the method, URL and headers of the real request, and names the signature that is left out", async () => {
    const sink = await startDestination();
    const auth = { type: "bearer", token: "made-up-token" };
    const fields = { url: sink.url, method: "PUT", appendPath: true, auth };
    const item = await sendAndPreview(fields, { format: "unified" }, {}, { suffix: "/eu?shop=north" });
    const [{ url, headers }] = await sink.got(1);
    expect(item.details).toEqual({ Method: "PUT", URL: new URL(url, sink.url).href });
    const { host, connection, "content-length": length, ...sent } = headers;
    const masked = { authorization: "••••••", "webhook-signature": "••••••" };
    expect(item.headers).toEqual({ ...sent, ...masked, "webhook-timestamp": expect.any(String) });
    expect(item.warnings).toEqual([expect.stringMatching(/left out: x-hub-signature-256\.$/)]);
  });

  test("has the key of the object that S3 gets", async () => {
    const sink = await startDestination();
    const item = await sendAndPreview({ type: "s3", endpoint: sink.url, bucket: "events", prefix: "in", ...KEY });
    expect((await sink.got(1))[0].url).toBe(`/hook/events/${item.details["Object key"]}`);
    expect(item.warnings).toEqual([]);
  });

  test.each([[{}], [{ orderKey: "order" }]])("has the group that a FIFO queue gets under %j", async (rules) => {
    const sink = await startDestination();
    const { details } = await sendAndPreview({ type: "sqs", queueUrl: `${sink.url}.fifo`, ...KEY }, rules);
    expect(details).toEqual({ "Message group": JSON.parse((await sink.got(1))[0].body).MessageGroupId });
  });

  test("says that a message fails if its attributes make it too large for SQS", async () => {
    const fields = { type: "sqs", queueUrl: (await startDestination()).url, ...KEY };
    const item = await sendAndPreview(fields, {}, "a".repeat(1024 * 1024 - 10));
    expect(item).toMatchObject({ outcome: "failed", reason: expect.stringContaining("1 MiB") });
  });

  test("has RabbitMQ's routing key, and says that a transform's path is ignored", async () => {
    const url = `amqp://hub:made-up-secret@${new URL((await startDestination()).url).host}`;
    const transform = `function transform({ body }, request) { request.path = "/paid"; return body; }`;
    expect(await sendAndPreview({ type: "rabbitmq", url, exchange: "events" }, { transform })).toMatchObject({
      details: { Exchange: "events", "Routing key": "push" },
      warnings: [expect.stringContaining("Only an HTTP destination")],
    });
  });
});
