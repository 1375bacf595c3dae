import { describe, expect, test } from "vitest";
import { createVendorKeys } from "@/lib/ingest/vendor-keys";
import { listHandshakes } from "@/lib/services/connections/handshakes";
import { updateConnection } from "@/lib/services/connections/update";
import { request, useHub } from "@/tests/support/hub";
import { FORM, hmac, KEY } from "@/tests/unit/providers/requests";
import { keyPair, senderOf } from "@/tests/unit/providers/senders";

/** Stands in for the vendors' hosts, so that nothing leaves this process. */
const vendor = { up: true, fetched: [], aheadMs: 0 };
const outbound = {
  async post({ url }) {
    vendor.fetched.push(url);
    const keys = [{ kid: "right", ...keyPair("rsa").publicKey.export({ format: "jwk" }) }];
    return vendor.up ? { statusCode: 200, body: Buffer.from(JSON.stringify({ keys })) } : { error: "No route." };
  },
};
const vendorKeys = createVendorKeys({
  outbound,
  clock: () => new Date(Date.now() + vendor.aheadMs),
  log: { warn() {} },
});
const t = useHub({}, { overrides: { vendorKeys } });
const { secret } = KEY;

async function connect(provider, settings = {}, role = "owner") {
  const team = await t.team(role);
  const { connection, sink } = await team.pipe({ provider, connection: { secret: undefined, ...settings } });
  const { url, id } = connection;
  const path = `/connections/${id}`;
  const { subject, key } = senderOf(provider);
  return {
    ...{ team, connection, sink, url, id, path },
    sample: (type, signer = key) => subject.sample({ type, key: signer, url, now: new Date() }),
    post: (body, headers) => request(url, { body: JSON.stringify(body), headers }),
    handshakes: async () => (await team.get(`${path}/handshakes`)).data,
    stored: async () => [...(await team.list("/events")), ...(await team.list("/rejections"))],
  };
}

describe("handshakes", () => {
  test("Meta's GET is echoed as inert text only with the verify token, and is shown", async () => {
    const c = await connect("meta", { options: { verifyToken: "mine" } });
    const get = (token) =>
      request(`${c.url}?hub.mode=subscribe&hub.verify_token=${token}&hub.challenge=%3Cb%3E`, { method: "GET" });
    const headers = { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" };
    expect(await get("mine")).toMatchObject({ status: 200, text: "<b>", headers });
    expect([(await get("other")).status, (await get("")).status]).toEqual([403, 403]);
    expect(await c.handshakes()).toMatchObject([
      { accepted: false, count: 2, detail: expect.stringMatching(/verify token/) },
      { accepted: true, count: 1, method: "GET" },
    ]);
    expect(await c.stored()).toEqual([]);
  });

  test("Event Grid's OPTIONS and POST both need the token", async () => {
    const c = await connect("azure-event-grid", { secret: "mine" });
    const options = { method: "OPTIONS", headers: { "webhook-request-origin": "grid.example" } };
    const post = {
      body: '[{"data":{"validationCode":"42"}}]',
      headers: { "aeg-event-type": "SubscriptionValidation" },
    };
    expect((await request(`${c.url}?token=mine`, options)).headers).toMatchObject({
      "webhook-allowed-origin": "grid.example",
      allow: "POST",
    });
    expect((await request(`${c.url}?token=mine`, post)).json).toEqual({ validationResponse: "42" });
    expect([(await request(c.url, options)).status, (await request(`${c.url}?token=x`, post)).status]).toEqual([
      401, 401,
    ]);
  });

  test("Zoom's response is signed with the secret that signed the request, and never for a stranger", async () => {
    const c = await connect("zoom");
    const body = { event: "endpoint.url_validation", payload: { plainToken: "abc" } };
    const time = Math.floor(Date.now() / 1000);
    const headers = {
      "x-zm-request-timestamp": `${time}`,
      "x-zm-signature": `v0=${hmac(`v0:${time}:${JSON.stringify(body)}`)}`,
    };
    expect((await c.post(body, headers)).status).toBe(401);
    for (const next of [`"${secret}"`, "a newer secret"]) await c.team.patch(c.path, { secret: next });
    expect((await c.post(body, headers)).json).toEqual({ plainToken: "abc", encryptedToken: hmac("abc") });
    expect((await c.post(body)).status).toBe(401);
  });

  test("Discord's badly signed ping gets 401 and raises no alarm, and its events get an empty 204", async () => {
    const { key, scheme, otherKey } = senderOf("discord");
    const c = await connect("discord", { secret: key.secret });
    const ping = (signer) =>
      c.post(
        { type: 1 },
        scheme.sign({ headers: {}, payload: { bytes: Buffer.from('{"type":1}') }, receivedAt: new Date() }, signer),
      );
    expect([(await ping(key)).json, (await ping(otherKey)).status, await c.stored()]).toEqual([{ type: 1 }, 401, []]);
    expect(await request(c.url, c.sample("ENTITLEMENT_CREATE"))).toMatchObject({ status: 204, text: "" });
  });

  test("a challenge in the query does not swallow an event", async () => {
    const c = await connect("microsoft-graph", { secret });
    await request(`${c.url}?validationToken=x`, c.sample());
    expect(await c.stored()).toMatchObject([{ type: "created" }]);
  });
});

describe("a secret from a handshake", () => {
  test("is taken once, and again only when an admin expects another", async () => {
    const c = await connect("asana", {}, "member");
    const offer = (value) => c.post({ events: [] }, { "x-hook-secret": value });
    expect(c.connection.expectsSecretUntil).not.toBeNull();
    expect((await offer(secret)).headers["x-hook-secret"]).toBe(secret);
    expect(await offer("a-stranger")).toMatchObject({
      status: 403,
      headers: expect.not.objectContaining({ "x-hook-secret": "a-stranger" }),
    });
    expect(await c.team.get(c.path)).toMatchObject({ status: "active", expectsSecretUntil: null });
    expect((await request(c.url, c.sample())).json.duplicate).toBe(false);

    await expect(updateConnection(c.team.context, { id: c.id, expectSecret: true })).rejects.toThrow(/admin/);
    await c.team.patch(c.path, { expectSecret: true });
    const statuses = (await Promise.all([offer("second"), offer("third")])).map(({ status }) => status);
    expect(statuses.sort()).toEqual([200, 403]);
  });

  test("is shown only to an admin, and only where the vendor wants it back", async () => {
    const c = await connect("notion", {}, "member");
    await c.post({ verification_token: "secret_abc" });
    expect(await c.handshakes()).toMatchObject([{ secret: "secret_abc" }]);
    expect((await listHandshakes(c.team.context, { id: c.id })).data).toMatchObject([{ secret: null }]);
    expect(await c.stored()).toEqual([]);
  });
});

describe("fetched keys", () => {
  test("a request is held while its key cannot be fetched, and then verified", async () => {
    const { options, otherKey } = senderOf("google-pubsub");
    const c = await connect("google-pubsub", { options });
    vendor.up = false;
    for (const made of [c.sample(), c.sample(undefined, { ...otherKey, id: "right" })]) {
      expect((await request(c.url, made)).json).toEqual({ held: true });
    }
    Object.assign(vendor, { up: true, aheadMs: 60_000 });
    expect((await c.sink.got(1))[0].headers.authorization).toBeUndefined();
    expect(await c.stored()).toMatchObject([{ recovered: true }, { reason: "signature_invalid", cause: "vendor_key" }]);
  });

  test("SNS is held until a topic is listed, which then cannot be removed, and its subscription is confirmed", async () => {
    const { options } = senderOf("aws-sns");
    const c = await connect("aws-sns", {}, "member");
    expect([c.connection.status, (await request(c.url, c.sample())).json]).toEqual(["awaiting_secret", { held: true }]);
    await expect(updateConnection(c.team.context, { id: c.id, options })).rejects.toThrow(/admin/);
    expect((await c.team.patch(c.path, { options })).status).toBe("active");
    await c.sink.got(1);
    await expect(c.team.patch(c.path, { options: {} })).rejects.toThrow(/options.topicArns must be set/);

    const confirmations = () => vendor.fetched.filter((url) => url.includes("ConfirmSubscription")).length;
    await request(c.url, c.sample("UnsubscribeConfirmation"));
    await request(c.url, c.sample("SubscriptionConfirmation", senderOf("aws-sns").otherKey));
    expect(confirmations()).toBe(0);
    expect([(await request(c.url, c.sample("SubscriptionConfirmation"))).status, confirmations()]).toEqual([200, 1]);
  });
});

test("Mailgun's token passes with its first body only, also in recovery", async () => {
  const c = await connect("mailgun", { secret });
  const genuine = c.sample();
  const forged = { ...genuine, body: genuine.body.toString().replace("delivered", "complained") };
  const statuses = [];
  for (const made of [genuine, forged, genuine]) statuses.push((await request(c.url, made)).status);
  expect([statuses, (await c.team.post(`${c.path}/recover`)).recovered]).toEqual([[200, 401, 200], 0]);
  expect(await c.stored()).toMatchObject([{ duplicateCount: 1 }, { reason: "token_reused" }]);
});

test("a body that reused Mailgun's token is not recovered once the token has been forgotten", async () => {
  const c = await connect("mailgun", { secret: "mistyped" });
  const genuine = c.sample();
  const altered = (type) => ({ ...genuine, body: genuine.body.toString().replace("delivered", type) });
  for (const made of [genuine, altered("complained")]) await request(c.url, made);
  await c.team.patch(c.path, { secret });
  await c.team.post(`${c.path}/recover`);
  await request(c.url, altered("failed"));
  await t.hub.sql`delete from used_proofs where team_id = ${c.team.id}`;
  expect((await c.team.post(`${c.path}/recover`)).recovered).toBe(0);
  expect(await c.stored()).toMatchObject([
    { type: "delivered", duplicateCount: 0 },
    { reason: "token_reused" },
    { reason: "token_reused" },
  ]);
});

test("requests without a body or an id are duplicates only if their URL is the same", async () => {
  const c = await connect("vonage", { unsigned: true });
  const statuses = [];
  for (const query of ["call=1", "call=2", "call=2"]) {
    statuses.push((await request(`${c.url}?${query}`, { method: "GET" })).status);
  }
  expect(statuses).toEqual([200, 200, 200]);
  expect(await c.stored()).toMatchObject([{ duplicateCount: 1 }, { duplicateCount: 0 }]);
});

test("a secret in a body is never stored in the clear or forwarded, and still verifies a held request", async () => {
  const c = await connect("microsoft-graph");
  await request(c.url, c.sample());
  const [held] = await t.hub.sql`select body from rejections where connection_id = ${c.id}`;
  await c.team.patch(c.path, { secret });
  const [forwarded] = await c.sink.got(1);
  for (const { body } of [held, forwarded]) expect(JSON.parse(body).value[0].clientState).toBe("[hidden]");
});

test("a connection with Basic auth asks for it", async () => {
  const credentials = { basic: { username: "vendor", password: "a long password" } };
  for (const c of [await connect("custom", { credentials }), await connect("postmark", { secret })]) {
    expect(await c.post({})).toMatchObject({
      status: 401,
      headers: { "www-authenticate": expect.stringMatching(/^Basic realm=/) },
    });
  }
});

test("Slack's modal gets an empty 200, and has its type", async () => {
  const c = await connect("slack", { secret });
  const made = c.sample("view_submission");
  expect([made.headers["content-type"], await request(c.url, made)]).toMatchObject([
    FORM["content-type"],
    { status: 200, text: "" },
  ]);
  expect(await c.stored()).toMatchObject([{ type: "view_submission" }]);
});

test("events of a vendor's test mode are marked, can be filtered, and are still forwarded", async () => {
  const c = await connect("stripe", { secret });
  const time = Math.floor(Date.now() / 1000);
  for (const body of [
    { id: "1", type: "live", livemode: true },
    { id: "2", type: "test", livemode: false },
  ]) {
    await c.post(body, { "stripe-signature": `t=${time},v1=${hmac(`${time}.${JSON.stringify(body)}`)}` });
  }
  await c.sink.got(2);
  expect(await c.team.list("/events?mode=test")).toMatchObject([{ type: "test", testMode: true }]);
  expect(await c.team.list("/events?mode=live")).toMatchObject([{ type: "live", testMode: false }]);
});
