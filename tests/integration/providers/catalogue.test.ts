import { expect, test } from "vitest";
import { providerInfo, PROVIDERS } from "@/lib/providers";
import { request, useHub } from "@/tests/support/hub";
import { configured, hmac, inbound, KEY } from "@/tests/unit/providers/requests";
import { keyPair, senderOf } from "@/tests/unit/providers/senders";

/** Stands in for the vendors that publish their keys, so that nothing is fetched. */
const vendorKeys = { get: async () => [{ id: null, publicKey: keyPair("rsa").publicKey }], isDueForRetry: () => false };
const t = useHub({}, { overrides: { vendorKeys } });

async function pipeFrom(provider) {
  const team = await t.team();
  const { subject, options, key, otherKey, takesSecret } = senderOf(provider);
  const { requires } = providerInfo(provider);
  const token =
    requires?.credentials && !requires.option ? { in: "query", name: "token", value: "a-long-token" } : undefined;
  const settings = { options, secret: takesSecret ? key.secret : undefined, credentials: token && { token } };
  const { connection, sink } = await team.pipe({ provider, connection: settings });
  const url = connection.url + (token ? `?token=${token.value}` : "");
  const sample = (signer = key) => subject.sample({ key: signer, url, now: new Date() });
  return { team, sink, subject, sample, otherKey, url, post: (made) => request(url, made) };
}

test.each(PROVIDERS.map(({ id }) => id))("%s: forwards an event once, and never a forgery", async (id) => {
  const { team, sink, subject, sample, otherKey, post } = await pipeFrom(id);
  const { eventTypes, repeatRule } = providerInfo(id);
  const genuine = sample();
  expect((await post(sample(otherKey))).status).toBe(401);
  const status = subject.responseTo(inbound(genuine.body, genuine.headers))?.status ?? 200;
  expect(await Promise.all([post(genuine), post(genuine)])).toMatchObject([{ status }, { status }]);

  const type = eventTypes[0]?.type ?? "test.event";
  const copies = repeatRule.startsWith("Never") ? [0, 0] : [1];
  expect(await team.list("/events")).toMatchObject(copies.map((duplicateCount) => ({ type, duplicateCount })));
  const forwarded = {
    body: subject.withoutSecrets(inbound(genuine.body).payload).bytes,
    headers: { "hookyard-provider": id },
  };
  expect(await sink.got(copies.length)).toMatchObject(copies.map(() => forwarded));
  for (const name of subject.secretHeaders) expect(sink.calls[0].headers[name]).toBeUndefined();
});

test("Slack's challenge is echoed only when it is signed, and creates no event", async () => {
  const { team, post } = await pipeFrom("slack");
  const body = '{"type":"url_verification","challenge":"abc"}';
  const time = String(Math.floor(Date.now() / 1000));
  const headers = { "x-slack-request-timestamp": time, "x-slack-signature": `v0=${hmac(`v0:${time}:${body}`)}` };
  expect((await post({ body, headers })).json).toEqual({ challenge: "abc" });
  expect((await post({ body })).status).toBe(401);
  expect(await team.list("/events")).toEqual([]);
});

test("Stannp's probe gets 200 unsigned, and nothing is stored", async () => {
  const { team, post } = await pipeFrom("stannp");
  expect((await post({ body: '{"webhook_id":0,"event":"test_url"}' })).status).toBe(200);
  expect([await team.list("/events"), await team.list("/rejections")]).toEqual([[], []]);
});

test("Twilio is verified against the whole URL, and gets a TwiML response", async () => {
  const { url } = await pipeFrom("twilio");
  const called = `${url}/sms/?to=a%20b&from=c+d`;
  const response = await request(called, configured("twilio").sample({ key: KEY, url: called, now: new Date() }));
  expect([response.status, response.headers["content-type"]]).toEqual([200, expect.stringMatching(/^text\/xml/)]);
  expect(response.text).toMatch(/<Response><\/Response>$/);
});

test("Duty Pro may hold a parcel again after releasing it", async () => {
  const { post } = await pipeFrom("duty-pro");
  const duplicates = [];
  for (const held of [true, true, false, true]) {
    const headers = { "x-dutypro-signature": hmac(`{"held": ${held}, "reference": "A"}`) };
    duplicates.push((await post({ body: JSON.stringify({ reference: "A", held }), headers })).json.duplicate);
  }
  expect(duplicates).toEqual([false, true, false, false]);
});
