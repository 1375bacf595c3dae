import { createHmac } from "node:crypto";
import { once } from "node:events";
import https from "node:https";
import { Webhook } from "standardwebhooks";
import { describe, expect, onTestFinished, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { deleteAbandonedListeners } from "@/lib/maintenance/listeners";
import { updateDestination } from "@/lib/services/destinations/update";
import { previewRoute } from "@/lib/services/routes/preview";
import { certificateFor, trust } from "@/tests/support/certificate";
import { startDestination } from "@/tests/support/destination";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";
import { until } from "@/tests/support/until";

const t = useHub();

const transform = (body: string) => `function transform(event, request) { ${body} }`;
const fieldOf = async (response) => (await response).json.error.field;
const hasStatus = (team, path, status) =>
  until(`a destination that is ${status}`, async () => {
    const destination = await team.get(path);
    return destination.status === status && destination;
  });

describe("an HTTP destination", () => {
  test.each([
    [{}, "POST /hook"],
    [{ appendPath: true, method: "PUT" }, "PUT /hook/eu/orders?shop=north"],
    [{ method: "original" }, "POST /hook"],
  ])("with %j gets %s, and never the token", async (destination, expected) => {
    const lines = [];
    const respond = (call, res) => (lines.push(`${res.req.method} ${call.url}`), 200);
    const { sink, connection } = await (await t.team()).pipe({ respond, destination });
    await send(connection, {}, { suffix: "/eu/orders?token=hush&shop=north" });
    const [{ headers }] = await sink.got(1);
    expect(lines).toEqual([expected]);
    expect(headers).toMatchObject({ "hookyard-path": "/eu/orders?shop=north", "hookyard-method": "POST" });
  });

  test("gets a transform's headers and path, as the preview says, but not those that are reserved", async () => {
    const team = await t.team();
    const route = {
      transform: transform(`
        request.headers = { "X-Shop": "north", "x-own": "theirs", authorization: "a", "webhook-id": "b", host: "c" };
        request.path = "../paid";
        return event.body;`),
    };
    const { sink, connection, destination } = await team.pipe({ route, destination: { headers: { "x-own": "ours" } } });
    const { id } = (await send(connection)).json;
    const [{ url, headers }] = await sink.got(1);
    expect(url).toBe("/hook/paid");
    expect(headers).toMatchObject({
      "x-shop": "north",
      "x-own": "ours",
      "webhook-id": id,
      host: new URL(sink.url).host,
    });
    expect(headers).not.toHaveProperty("authorization");
    const { data } = await previewRoute(team.context, {
      connectionIds: [connection.id],
      destinationId: destination.id,
      ...route,
    });
    expect(data).toMatchObject([
      { path: "/paid", headers: { "x-shop": "north" }, ignoredHeaders: ["authorization", "webhook-id", "host"] },
    ]);
  });

  test.each([
    [{}, true],
    [{ transform: transform("return event.body;") }, true],
    [{ transform: transform("return { other: 1 };") }, false],
    [{ format: "unified" }, false],
  ])("on a route with %j gets the vendor's signatures: %s", async (route, kept) => {
    const { sink, connection } = await (await t.team()).pipe({ route });
    await send(connection, { a: 1 }, { headers: { "x-hub-signature": "sha1=00" } });
    const [{ headers }] = await sink.got(1);
    expect(["x-hub-signature-256" in headers, "x-hub-signature" in headers]).toEqual([kept, kept]);
    expect(headers).toHaveProperty("x-github-event");
  });

  test("does not get a custom scheme's signature with another body, whatever its header is called", async () => {
    const given = { provider: "custom", connection: { options: { header: "X-Proof" } }, route: { format: "unified" } };
    const { sink, connection } = await (await t.team()).pipe(given);
    const headers = { "x-proof": createHmac("sha256", SECRET).update("{}").digest("hex"), "x-other": "1" };
    expect(await request(connection.url, { headers, body: "{}" })).toMatchObject({ status: 200 });
    expect(Object.keys((await sink.got(1))[0].headers).filter((name) => name in headers)).toEqual(["x-other"]);
  });

  test("gets an OAuth token, which is in no history although it is echoed", async () => {
    const issuer = await startDestination((call, res) => void res.end(`{"access_token":"made-up-token-${call.n}"}`));
    const auth = { type: "oauth2", tokenUrl: issuer.url, clientId: "hub", clientSecret: "made-up-secret" };
    const respond = (call, res) => void res.writeHead(call.n === 1 ? 401 : 200).end(call.headers.authorization);
    const team = await t.team();
    const { sink, connection, destination } = await team.pipe({ respond, destination: { auth, retrySchedule: [] } });
    const delivery = await team.delivery((await send(connection)).json.id, "succeeded", 1);
    expect(sink.calls.map((call) => call.headers.authorization)).toEqual([
      "Bearer made-up-token-1",
      "Bearer made-up-token-2",
    ]);
    expect(destination.auth).toEqual({ type: "oauth2", tokenUrl: issuer.url, clientId: "hub" });
    const rows = await t.hub.sql`select * from destinations where id = ${destination.id}`;
    expect(JSON.stringify([delivery, destination, rows])).not.toContain("made-up");
    const blocked = { auth: { ...auth, tokenUrl: issuer.url.replace("127.0.0.1", "127.0.0.2") } };
    expect(await fieldOf(team.raw("PATCH", `/destinations/${destination.id}`, blocked))).toBe("auth.tokenUrl");
  });

  test("is shown its client certificate, which only an admin may send elsewhere", async () => {
    const [own, clientCertificate] = [certificateFor("localhost"), certificateFor("hub")];
    trust(own);
    const server = https.createServer({ ...own, requestCert: true, ca: clientCertificate.cert }, (_, res) => res.end());
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    const url = `https://localhost:${server.address().port}/`;
    const { team, destination, path, ping } = await routedTo(t, { url, clientCertificate });
    expect(destination.clientCertificate).toEqual({ subject: "CN=hub", expiresAt: "2999-01-01T00:00:00.000Z" });
    await team.patch(path, { name: "Renamed" });
    expect(await ping()).toMatchObject({ ok: true });

    const patch = (body) => fieldOf(team.raw("PATCH", path, body));
    expect(await patch({ clientCertificate: { ...clientCertificate, key: own.key } })).toBe("clientCertificate.key");
    expect(await patch({ clientCertificate: { ...clientCertificate, cert: "no" } })).toBe("clientCertificate.cert");
    expect(await patch({ url: url.replace("https", "http") })).toBe("clientCertificate");
    const moved = updateDestination(
      { ...team.context, role: "member" },
      { id: destination.id, url: "https://localhost/" },
    );
    await expect(moved).rejects.toThrow("Only an admin");
    await team.patch(path, { clientCertificate: null });
    expect(await ping()).toMatchObject({ ok: false });
  });
});

describe("a channel", () => {
  async function channel(type, respond) {
    const sink = await startDestination(respond);
    const fields = {
      telegram: { baseUrl: sink.url, botToken: "1:made-up", chatId: "-1" },
      pagerduty: { baseUrl: sink.url, routingKey: "a".repeat(32) },
    }[type] ?? { url: sink.url };
    return { sink, ...(await routedTo(t, { type, ...fields, rateLimit: null, retrySchedule: [600] })) };
  }
  const always = (status, body) => (_call, res) => void res.writeHead(status).end(body);

  test.each([
    ["discord", 404, '{"message":"Unknown Webhook","code":10015}', "no longer has this webhook"],
    ["slack", 404, "no_service", "Add the webhook again"],
    ["telegram", 403, '{"description":"Forbidden: bot was kicked from the group chat"}', "bot was kicked"],
    ["pagerduty", 400, "Invalid routing key", "integration key"],
  ])("%s is disabled by a %i that says %s, and its delivery waits", async (type, status, body, words) => {
    const { team, path, emit } = await channel(type, always(status, body));
    const eventId = await emit();
    expect((await hasStatus(team, path, "disabled")).statusReason).toContain(words);
    await team.delivery(eventId, "pending", 1);
  });

  test.each([
    ["pagerduty", 400, '{"status":"invalid event"}', "failed"],
    ["discord", 400, '{"message":"Invalid Form Body","code":50035}', "failed"],
    ["slack", 400, "invalid_payload", "failed"],
    ["telegram", 400, '{"description":"Bad Request: message is too long"}', "failed"],
    ["telegram", 404, "<h1>A gateway's own page</h1>", "retrying"],
    ["pagerduty", 500, "", "retrying"],
  ])("%s stays active after a %i that says %s, and the delivery is %s", async (type, status, body, result) => {
    const { team, path, emit } = await channel(type, always(status, body));
    await team.delivery(await emit(), result, 1);
    expect(await team.get(path)).toMatchObject({ status: "active" });
  });

  test("follows a Telegram group that became a supergroup, and says so", async () => {
    const moved = '{"description":"Bad Request: upgraded","parameters":{"migrate_to_chat_id":-1001234567890}}';
    const { sink, team, destination, path, emit } = await channel("telegram", (call, res) =>
      JSON.parse(call.body).chat_id === "-1" ? always(400, moved)(call, res) : 200,
    );
    const { attempts } = await team.delivery(await emit(), "succeeded", 1);
    expect(attempts[0].error).toContain("supergroup");
    await team.delivery(await emit(), "succeeded", 1);
    expect(sink.calls.map((call) => JSON.parse(call.body).chat_id)).toEqual(["-1", "-1001234567890", "-1001234567890"]);
    expect((await team.get(path)).fields.chatId).toBe("-1001234567890");
    const entries = await t.hub
      .sql`select action from audit_entries where subject_id = ${destination.id} and actor_name = 'Hookyard'`;
    expect([...entries]).toEqual([{ action: "destination.updated" }]);
  });

  test("sends Discord its own form of User-Agent", async () => {
    const { sink, ping } = await channel("discord", () => 200);
    await ping();
    expect(sink.calls[0].headers["user-agent"]).toMatch(/^DiscordBot \(http\S+, \S+\)/);
  });
});

describe("a queue or a store", () => {
  const key = { accessKeyId: "hub", secretAccessKey: "made-up-secret" };
  const types = (url) => [
    ["queueUrl", { type: "sqs", queueUrl: `${url}/1/orders`, ...key }],
    ["endpoint", { type: "s3", endpoint: url, bucket: "events", ...key }],
    ["url", { type: "rabbitmq", url: url.replace("http://", "amqp://hub:made-up-secret@") }],
  ];

  test("passes the SSRF guard, and only an admin may move its credentials", async () => {
    const { origin } = new URL((await startDestination()).url);
    for (const [field, fields] of types(origin)) {
      const { team, destination, path } = await routedTo(t, fields);
      const moved = (host) => ({ [field]: fields[field].replace("127.0.0.1", host) });
      expect(await fieldOf(team.raw("PATCH", path, moved("127.0.0.2")))).toBe(field);
      const asMember = updateDestination(
        { ...team.context, role: "member" },
        { id: destination.id, ...moved("localhost") },
      );
      await expect(asMember).rejects.toThrow("Only an admin");
      expect(JSON.stringify(destination)).not.toContain("made-up");
    }
  });

  test("does not take just any server's 200 for a stored message", async () => {
    const { origin } = new URL((await startDestination()).url);
    for (const [, fields] of types(origin)) {
      expect(await (await routedTo(t, fields)).ping()).toMatchObject({ ok: false, error: expect.any(String) });
    }
  });

  test("fails a message that is too large for SQS without sending it", async () => {
    const sink = await startDestination();
    const { team, emit } = await routedTo(t, types(sink.url)[0][1]);
    const { attempts } = await team.delivery(await emit("a".repeat(1024 * 1024)), "failed", 1);
    expect([attempts[0].error, sink.calls]).toEqual([expect.stringContaining("1 MiB"), []]);
  });
});

describe("a pull destination", () => {
  async function consumer(fields = {}) {
    const routed = await routedTo(t, { type: "pull", ...fields });
    const { team, path } = routed;
    const pull = async (input = {}) => (await team.post(`${path}/pull`, input)).deliveries;
    const settle = (verb, deliveries, rest = {}) =>
      team.post(`${path}/${verb}`, { receipts: deliveries.map(({ receipt }) => receipt), ...rest });
    return { ...routed, pull, settle };
  }

  test("gives each delivery to one consumer, within its concurrency, and an acknowledgement counts once", async () => {
    const { team, destination, emit, pull, settle } = await consumer({ maxConcurrency: 2 });
    const ids = [await emit({ n: 1 }), await emit({ n: 2 }), await emit(Buffer.from([255]))];
    const taken = (await Promise.all([1, 2].map(() => pull({ limit: 1, waitSeconds: 8 })))).flat();
    expect(taken.map(({ eventId }) => eventId).sort()).toEqual(ids.slice(0, 2).sort());
    expect(new Webhook(destination.secret).verify(taken[0].body, taken[0].headers)).toHaveProperty("n");
    expect(await pull()).toEqual([]);
    await settle("ack", [...taken, taken[0]]);
    await settle("ack", taken);
    await settle("nack", taken);
    expect((await team.delivery(ids[0], "succeeded")).attempts).toHaveLength(1);
    expect(await pull()).toMatchObject([{ eventId: ids[2], body: "/w==", bodyEncoding: "base64" }]);
  });

  test("returns a delivery again when its time is up, and retries a failure by the schedule", async () => {
    const { team, destination, emit, pull, settle } = await consumer({ retrySchedule: [0] });
    const eventId = await emit();
    await pull();
    await t.hub.sql`update delivery_queue set due_at = now() - interval '1 s' where destination_id = ${destination.id}`;
    await settle("nack", await pull({ waitSeconds: 8 }), { error: "The disk is full." });
    await settle("nack", await pull({ waitSeconds: 8 }));
    const { attempts } = await team.delivery(eventId, "failed", 2);
    expect(attempts.map(({ error }) => error)).toContain("The disk is full.");
  });

  test("takes only its own receipts, and no other type can be pulled from", async () => {
    const { team, emit, pull } = await consumer();
    await emit();
    const [{ receipt }] = await pull();
    const other = await team.post("/destinations", { name: "Other", type: "pull" });
    expect(await fieldOf(team.raw("POST", `/destinations/${other.id}/ack`, { receipts: [receipt] }))).toBe(
      "receipts.0",
    );
    const { destination } = await team.pipe();
    expect(await fieldOf(team.raw("POST", `/destinations/${destination.id}/pull`, {}))).toBe("id");
  });

  test("is pinged through its consumer", async () => {
    const { team, path, pull, settle, ping } = await consumer();
    const pinged = ping();
    await settle("ack", await pull({ waitSeconds: 8 }));
    expect(await pinged).toMatchObject({ ok: true });
    await team.patch(path, { timeoutSeconds: 0.1 });
    expect(await ping()).toMatchObject({ ok: false, error: expect.stringContaining("No consumer") });
  });

  test("is not deleted for being idle, as a listener is", async () => {
    const { team, path, pull } = await consumer();
    await pull();
    await deleteAbandonedListeners({ ...t.hub, clock: () => new Date(Date.now() + 10 * DAY) });
    expect(await team.get(path)).toMatchObject({ listenedAt: expect.any(String) });
  });
});
