import EasyPost from "@easypost/api";
import * as octokit from "@octokit/webhooks-methods";
import { Webhook } from "standardwebhooks";
import Stripe from "stripe";
import twilio from "twilio";
import { describe, expect, it } from "vitest";
import { described, FORM, hmac, inbound, KEY, keyOf, NOW, OTHER_KEY, outcome } from "./requests";
import { PUBLIC_URL, configured, sampleOf, SECONDS } from "./requests";

const BODY = '{ "id": "evt_1", "type": "invoice.paid", "action": "opened", "note": "Größe 📦" }\n';

describe("stripe", () => {
  const subject = configured("stripe");
  const header = (options) =>
    Stripe.webhooks.generateTestHeaderString({ payload: BODY, secret: KEY.secret, timestamp: SECONDS, ...options });
  const send = (value) => outcome(subject, inbound(BODY, { "stripe-signature": value }));

  it("signs what we accept, also during a secret rotation", () => {
    expect(send(header())).toBe("ok");
    expect(send(`${header({ secret: OTHER_KEY.secret })},${header().split(",")[1]},v0=00`)).toBe("ok");
  });

  it("cannot pass with another scheme than v1", () => {
    expect(send(header({ scheme: "v0" }))).toBe("signature_invalid");
  });

  it("accepts our sample", () => {
    const { payload, headers } = sampleOf(subject, "invoice.paid");
    const signature = headers["stripe-signature"];
    const event = Stripe.webhooks.constructEvent(payload.bytes, signature, KEY.secret, 300, undefined, NOW.getTime());
    expect(event.type).toBe("invoice.paid");
  });
});

describe("@octokit/webhooks-methods", () => {
  const subject = configured("github");

  it.each([
    ["JSON", BODY, {}],
    ["a form", new URLSearchParams({ payload: BODY }).toString(), FORM],
  ])("signs %s that we accept", async (_name, body, type) => {
    const signature = await octokit.sign(KEY.secret, body);
    const request = inbound(body, { ...type, "x-hub-signature-256": signature, "x-github-event": "issues" });
    expect([outcome(subject, request), described(subject, request).type]).toEqual(["ok", "issues.opened"]);
  });

  it("accepts our sample", async () => {
    const { payload, headers } = sampleOf(subject);
    expect(await octokit.verify(KEY.secret, payload.text, headers["x-hub-signature-256"])).toBe(true);
  });
});

describe("standardwebhooks", () => {
  const subject = configured("standard-webhooks");
  const sign = (key) => new Webhook(key.secret).sign("msg_1", NOW, BODY);
  const headers = (family, signature = sign(KEY)) => ({
    [`${family}-id`]: "msg_1",
    [`${family}-timestamp`]: String(SECONDS),
    [`${family}-signature`]: signature,
  });

  it.each(["webhook", "svix"])("signs what we accept under %s-* headers", (family) => {
    expect(outcome(subject, inbound(BODY, headers(family)))).toBe("ok");
    expect(outcome(subject, inbound(BODY, headers(family, `v1a,AAAA ${sign(OTHER_KEY)} ${sign(KEY)}`)))).toBe("ok");
    expect(outcome(subject, inbound(BODY, { ...headers(family), [`${family}-id`]: "msg_2" }))).toBe(
      "signature_invalid",
    );
  });

  it("gives the same key with or without the secret's prefix", () => {
    expect(outcome(subject, inbound(BODY, headers("webhook")), [keyOf(KEY.secret.replace("whsec_", ""))])).toBe("ok");
  });

  it("cannot be replayed as a new event under an id that was not signed", () => {
    const dedupKeyOf = (extra) => described(subject, inbound(BODY, { ...headers("svix"), ...extra })).dedup;
    expect(dedupKeyOf({ "webhook-id": "msg_2" })).toEqual(dedupKeyOf({}));
  });

  it("accepts our sample", () => {
    const sample = subject.sample({ type: "user.created", key: KEY, url: PUBLIC_URL, now: new Date() });
    expect(new Webhook(KEY.secret).verify(sample.body, sample.headers).type).toBe("user.created");
  });
});

describe("twilio", () => {
  const subject = configured("twilio");
  const fields = { To: "+12025550102", Body: "Größe & 📦 = 1", MessageStatus: "sent", apiVersion: "", Tag: ["b", "a"] };
  const pairs = Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const form = new URLSearchParams(pairs).toString();
  const signed = (url, params, algorithm) => ({
    "x-twilio-signature": twilio.getExpectedTwilioSignature(KEY.secret, url, params, algorithm),
  });

  it.each(["HMAC_SHA1", "HMAC_SHA256"])("signs a form with %s that we accept at that URL alone", (algorithm) => {
    const url = `${PUBLIC_URL}/sms?b=2&a=1`;
    const headers = { ...FORM, ...signed(url, fields, algorithm) };
    expect(outcome(subject, inbound(form, headers, { url }))).toBe("ok");
    expect(outcome(subject, inbound(form, headers))).toBe("signature_invalid");
    expect(outcome(subject, inbound(`${form}&Extra=1`, headers, { url }))).toBe("signature_invalid");
  });

  it("may sign the URL with or without its port", () => {
    const withPort = PUBLIC_URL.replace(".com", ".com:443");
    expect(outcome(subject, inbound(form, { ...FORM, ...signed(withPort, fields) }))).toBe("ok");
    expect(outcome(subject, inbound(form, { ...FORM, ...signed(PUBLIC_URL, fields) }, { url: withPort }))).toBe("ok");
  });

  it("signs JSON through its hash in the URL, and no JSON passes without one", () => {
    const url = `${PUBLIC_URL}?bodySHA256=${twilio.getExpectedBodyHash(BODY)}`;
    expect(outcome(subject, inbound(BODY, signed(url, {}), { url }))).toBe("ok");
    expect(outcome(subject, inbound("{}", signed(url, {}), { url }))).toBe("signature_invalid");
    expect(outcome(subject, inbound(BODY, signed(PUBLIC_URL, {})))).toBe("signature_invalid");
  });

  it("accepts our sample", () => {
    const { headers, payload } = sampleOf(subject);
    expect(twilio.validateRequest(KEY.secret, headers["x-twilio-signature"], PUBLIC_URL, payload.form)).toBe(true);
  });
});

/** This library cannot sign, so these tests use its verifier to check what we sign and accept. */
describe("@easypost/api", () => {
  const subject = configured("easypost");
  const { Utils } = new EasyPost("unused");
  const key = keyOf("clé ﬁne №1");

  it("derives the same key from a secret that is not ASCII", () => {
    const request = sampleOf(subject, "tracker.updated", key);
    expect(Utils.validateWebhook(request.payload.bytes, request.headers, key.secret).description).toBe(
      "tracker.updated",
    );
    expect(outcome(subject, request, [keyOf(key.secret.normalize("NFD"))])).toBe("ok");
  });

  it("agrees on a whole weight that is written as a float", () => {
    const body = '{"id":"evt_1","result":{"weight":136.0}}';
    const headers = { "x-hmac-signature": `hmac-sha256-hex=${hmac(body)}` };
    expect(Utils.validateWebhook(Buffer.from(body), headers, KEY.secret).id).toBe("evt_1");
    expect(outcome(subject, inbound(body, headers))).toBe("ok");
    expect(outcome(subject, inbound(body.replace(".0", ""), headers))).toBe("signature_invalid");
  });
});
