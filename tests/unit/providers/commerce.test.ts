import { createHmac, sign } from "node:crypto";
import { Paddle } from "@paddle/paddle-node-sdk";
import * as gocardless from "gocardless-nodejs/webhooks";
import Razorpay from "razorpay";
import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import { findProvider } from "@/lib/providers";
import { COMMERCE_PROVIDERS } from "@/lib/providers/registry-commerce";
import { configured, described, FORM, hmac, inbound, KEY, keyOf, NOW, outcome } from "./requests";
import { PUBLIC_URL, sampleOf, SECONDS } from "./requests";
import { keyPair } from "./senders";

const BODY = '{\n  "event": "ñ",\r\n  "weight": 1.0\n}';
const HEX = hmac(BODY);
const BASE64 = hmac(BODY, "base64");
const HEX_KEY = keyOf("00ff10a5");
const underHexKey = (text, encoding, hash = "sha256") =>
  hmac(text, encoding, { secret: Buffer.from(HEX_KEY.secret, "hex"), hash });
const rsa = (text, name = "right") =>
  sign("sha256", Buffer.from(text), keyPair("rsa", name).privateKey).toString("base64");
const vendorKeys = [{ id: "k1", publicKey: keyPair("rsa").publicKey }];
const pem = keyOf(keyPair("rsa").publicKey.export({ type: "spki", format: "pem" }));

const standardHeaders = (webhook) => ({
  "webhook-id": "msg_1",
  "webhook-timestamp": String(SECONDS),
  "webhook-signature": webhook.sign("msg_1", NOW, BODY),
});

const SHIPENGINE = {
  "x-shipengine-timestamp": "2026-05-04T10:00:00.000Z",
  "x-shipengine-rsa-sha256-key-id": "k1",
  "x-shipengine-rsa-sha256-signature": rsa(`2026-05-04T10:00:00.000Z.${BODY}`),
  "x-webhook-token": KEY.secret,
};

/** The number is the CRC-32 of `BODY`, computed with Python's zlib. */
const PAYPAL = {
  "paypal-transmission-id": "t1",
  "paypal-transmission-time": "2026-05-04T10:00:00Z",
  "paypal-auth-algo": "SHA256withRSA",
  "paypal-cert-url": "https://api.paypal.com/v1/notifications/certs/CERT-1",
  "paypal-transmission-sig": rsa(`t1|2026-05-04T10:00:00Z|${KEY.secret}|1376340075`),
};

/** These headers are written out from each vendor's description, and not made by the provider's own `sign`. */
const SIGNED = [
  ["adyen", { hmacsignature: underHexKey(BODY, "base64") }, HEX_KEY],
  ["bigcommerce", standardHeaders(new Webhook(Buffer.from(KEY.secret).toString("base64")))],
  ["checkout-com", { "cko-signature": HEX }],
  ["fedex", { "fdx-signature": BASE64 }],
  ["gocardless", { "webhook-signature": HEX }],
  ["lemon-squeezy", { "x-signature": HEX }],
  ["lob", { "lob-signature": hmac(`${SECONDS}.${BODY}`), "lob-signature-timestamp": `${SECONDS}` }],
  ["lob", { "lob-signature": hmac(`${SECONDS}000.${BODY}`), "lob-signature-timestamp": `${SECONDS}000` }],
  ["mollie", { "x-mollie-signature": `sha256=${hmac("other")}, sha256=${HEX}` }],
  ["mollie", { "x-mollie-signature": HEX }],
  ["onfleet", { "x-onfleet-signature": underHexKey(BODY, "hex", "sha512") }, HEX_KEY],
  ["paddle", { "paddle-signature": `ts=${SECONDS};h1=${HEX};h1=${hmac(`${SECONDS}:${BODY}`)}` }],
  ["paypal", PAYPAL],
  ["paystack", { "x-paystack-signature": hmac(BODY, "hex", { hash: "sha512" }) }],
  ["razorpay", { "x-razorpay-signature": HEX }],
  ["shipbob", standardHeaders(new Webhook(KEY.secret))],
  ["shipengine", SHIPENGINE],
  ["shiphero", { "x-shiphero-hmac-sha256": BASE64 }],
  ["square", { "x-square-hmacsha256-signature": hmac(PUBLIC_URL + BODY, "base64") }],
  ["uber-direct", { "x-uber-signature": HEX }],
  ["uber-direct", { "x-postmates-signature": HEX }],
  ["wise", { "x-signature-sha256": rsa(BODY) }, pem],
  ["woocommerce", { "x-wc-webhook-signature": BASE64 }],
  [
    "woocommerce",
    { "x-wc-webhook-signature": hmac(BODY, "base64", { secret: `a&'"<&amp;` }) },
    keyOf("a&amp;&#039;&quot;&lt;&amp;amp;"),
  ],
  ["xero", { "x-xero-signature": BASE64 }],
];

const token = ['{"alg":"HS256","typ":"JWT"}', '{"easyship_company_id":"C1"}']
  .map((part) => Buffer.from(part).toString("base64url"))
  .join(".");

/** These proofs do not cover the body. */
const UNSIGNED = [
  [
    "easyship",
    { "x-easyship-signature": `${token}.${createHmac("sha256", KEY.secret).update(token).digest("base64url")}` },
  ],
  ["ship24", { authorization: `Bearer ${KEY.secret}` }],
  ["trackingmore", { signature: hmac("1700000000"), timestamp: "1700000000" }],
  ["ups", { credential: KEY.secret }],
];

const verdict = (id, body, headers, key = KEY, more = {}) =>
  outcome(configured(id), inbound(body, headers, { vendorKeys, ...more }), [key]);

describe("proofs", () => {
  it.each(SIGNED)("%s signs as it describes (%#)", (id, headers, key = KEY) => {
    expect(verdict(id, BODY, headers, key)).toBe("ok");
    expect(verdict(id, BODY.replace("ñ", "n"), headers, key)).toBe("signature_invalid");
  });

  it.each(UNSIGNED)("%s has a proof that is treated as a credential", (id, headers) => {
    expect([verdict(id, BODY, headers), verdict(id, BODY, headers, keyOf("another"))]).toEqual([
      "ok",
      "signature_invalid",
    ]);
    expect(configured(id).secretHeaders).toContain(Object.keys(headers)[0]);
    expect(findProvider(id).proves).toMatch(/body/);
  });

  it("are written out here for every provider of the list", () => {
    const covered = new Set([...SIGNED, ...UNSIGNED].map(([id]) => id));
    expect([...covered].sort()).toEqual(COMMERCE_PROVIDERS.map(({ id }) => id).sort());
  });

  it("may be in TrackingMore's body, or in the URL for UPS", () => {
    const body = { verify: { timestamp: 1700000000, signature: hmac("1700000000") }, data: {} };
    expect(verdict("trackingmore", body, {})).toBe("ok");
    expect(configured("trackingmore").withoutSecrets(inbound(body).payload).text).not.toContain(body.verify.signature);
    expect(verdict("ups", BODY, {}, KEY, { url: `${PUBLIC_URL}?token=${encodeURIComponent(KEY.secret)}` })).toBe("ok");
  });
});

describe("the vendor's own SDK accepts a test event", () => {
  it("of Paddle", async () => {
    const { body, headers } = configured("paddle").sample({
      key: KEY,
      url: PUBLIC_URL,
      now: new Date(Date.now() + 60_000),
    });
    const isValid = (secret) =>
      new Paddle("no key").webhooks.isSignatureValid(body.toString(), secret, headers["paddle-signature"]);
    expect([await isValid(KEY.secret), await isValid("another")]).toEqual([true, false]);
  });

  it("of Razorpay", () => {
    const { payload, headers } = sampleOf(configured("razorpay"));
    expect(Razorpay.validateWebhookSignature(payload.text, headers["x-razorpay-signature"], KEY.secret)).toBe(true);
  });

  it("of GoCardless", () => {
    const { payload, headers } = sampleOf(configured("gocardless"));
    const events = gocardless.parse(payload.text, KEY.secret, headers["webhook-signature"]);
    expect(events).toMatchObject([{ resource_type: "payments", action: "confirmed" }]);
  });
});

describe("paypal", () => {
  const keyToFetch = (url) =>
    configured("paypal").verify(inbound(BODY, { ...PAYPAL, "paypal-cert-url": url }), [KEY]).keyToFetch;

  it("asks only for certificates of PayPal's own", () => {
    const url = "https://api-m.sandbox.paypal.com/v1/notifications/certs/CERT-1";
    expect(keyToFetch(url)).toEqual({ url });
    const others = [
      url.replace("https", "http"),
      url.replace(".com/", ".com.example.com/"),
      url.replace("api-m", "www"),
      url.replace("CERT-1", "../../oauth2"),
      `${url}?redirect=1`,
    ];
    expect(others.map(keyToFetch)).toEqual(others.map(() => undefined));
  });

  it("checks the certificate's name and the algorithm, and never keeps the signature", () => {
    const named = (name) => {
      const certificate = { subject: `O=PayPal\nCN=${name}`, validFrom: "2026-01-01", validTo: "2027-01-01" };
      return verdict("paypal", BODY, PAYPAL, KEY, { vendorKeys: [{ ...vendorKeys[0], certificate }] });
    };
    expect([named("messageverificationcerts.paypal.com"), named("www.paypal.com")]).toEqual([
      "ok",
      "signature_invalid",
    ]);
    expect(verdict("paypal", BODY, { ...PAYPAL, "paypal-auth-algo": "SHA1withRSA" })).toBe("signature_invalid");
    expect(configured("paypal").secretHeaders).toEqual(["paypal-transmission-sig"]);
  });
});

it("shipengine needs the account's token besides the vendor's signature", () => {
  expect(verdict("shipengine", BODY, { ...SHIPENGINE, "x-webhook-token": "another" })).toBe("signature_invalid");
});

it("wise accepts only the connection's own subscriptions, and by default only the live key", () => {
  const subject = configured("wise", { options: { subscriptionId: "aa, bb" } });
  const from = (subscription_id, keys) => {
    const body = JSON.stringify({ subscription_id });
    return outcome(subject, inbound(body, { "x-signature-sha256": rsa(body) }), keys);
  };
  expect([from("bb", [pem]), from("cc", [pem]), from("bb", [])]).toEqual([
    "ok",
    "signature_invalid",
    "signature_invalid",
  ]);
});

it("square signs the URL that is saved in the subscription", () => {
  const notificationUrl = "https://shop.example.com/square";
  const request = inbound(BODY, { "x-square-hmacsha256-signature": hmac(notificationUrl + BODY, "base64") });
  expect(outcome(configured("square", { options: { notificationUrl } }), request)).toBe("ok");
  expect(outcome(configured("square"), request)).toBe("signature_invalid");
});

describe("adyen", () => {
  const item = (text, more = {}) => ({
    NotificationRequestItem: {
      pspReference: "1",
      merchantAccountCode: "Shop",
      merchantReference: "a:b\\c",
      amount: { value: 0, currency: "EUR" },
      eventCode: "CAPTURE",
      success: "true",
      additionalData: { hmacSignature: underHexKey(text, "base64") },
      ...more,
    },
  });
  const text = "1::Shop:a:b\\c:0:EUR:CAPTURE:true";
  const batch = (...notificationItems) => ({ live: "true", notificationItems });

  it("needs every item to pass", () => {
    expect(verdict("adyen", batch(item(text), item(text)), {}, HEX_KEY)).toBe("ok");
    for (const forged of [item(text, { success: "false" }), item(text, { additionalData: {} }), {}]) {
      expect(verdict("adyen", batch(item(text), forged), {}, HEX_KEY)).toBe("signature_invalid");
    }
  });

  it("takes a replay with other unsigned fields for a duplicate", () => {
    const keyOfItem = (more) => described(configured("adyen"), inbound(batch(item(text, more)))).dedup;
    expect(keyOfItem({ reason: "changed" })).toEqual(keyOfItem());
    expect(keyOfItem({ success: "false" })).not.toEqual(keyOfItem());
  });
});

describe("handshakes and responses", () => {
  it("echoes Onfleet's check", () => {
    const request = inbound("", {}, { method: "GET", url: `${PUBLIC_URL}?check=a1` });
    expect(configured("onfleet").handshake(request)).toMatchObject({ status: 200, body: "a1", unsigned: true });
  });

  it("takes only WooCommerce's bare ping for a handshake", () => {
    const handshake = (body) => configured("woocommerce").handshake(inbound(body, FORM));
    expect([handshake("webhook_id=12")?.status, handshake("webhook_id=12&order=1")]).toEqual([200, undefined]);
  });

  it("gives Xero no body, and expects its wrong signatures", () => {
    const xero = configured("xero");
    expect(xero.handshake(inbound({ events: [] }))).toMatchObject({ status: 200, body: "", testsRefusal: true });
    expect([xero.responseTo(inbound(BODY)).body, xero.rejectionResponse("signature_invalid")]).toMatchObject([
      "",
      { status: 401, body: "" },
    ]);
  });

  it.each([
    ["adyen", "[accepted]"],
    ["shiphero", '{"code":"200","Status":"Success"}'],
  ])("responds to %s with %s", (id, body) => expect(configured(id).responseTo(inbound(BODY)).body).toBe(body));
});

it.each([
  ["wise", [{ data: 1, sent_at: "a" }], [{ data: 1, sent_at: "b" }], [{ data: 2, sent_at: "a" }]],
  [
    "trackingmore",
    [{ data: { id: 1 }, verify: 1 }],
    [{ data: { id: 1 }, verify: 2 }],
    [{ data: { id: 2 }, verify: 1 }],
  ],
  ["uber-direct", [{ event_id: "a", n: 1 }], [{ event_id: "a", n: 2 }], [{ event_id: "b", n: 1 }]],
  [
    "woocommerce",
    [{ id: 1 }, { "x-wc-webhook-topic": "order.created", "x-wc-webhook-delivery-id": "a" }],
    [{ id: 1 }, { "x-wc-webhook-topic": "order.created", "x-wc-webhook-delivery-id": "b" }],
    [{ id: 1 }, { "x-wc-webhook-topic": "order.updated", "x-wc-webhook-delivery-id": "a" }],
  ],
])("%s tells a retry from another event", (id, ...requests) => {
  const [first, retry, other] = requests.map((request) => described(configured(id), inbound(...request)).dedup);
  expect(retry).toEqual(first);
  expect(other).not.toEqual(first);
});

it("gives each event of a split GoCardless batch its own type", () => {
  const subject = configured("gocardless");
  const events = ["failed", "confirmed"].map((action) => ({ id: action, resource_type: "payments", action }));
  const request = inbound({ events });
  const types = subject.split(request.payload).map((payload) => described(subject, { ...request, payload }).type);
  expect([described(subject, request).type, ...types]).toEqual(["batch", "payments.failed", "payments.confirmed"]);
});
