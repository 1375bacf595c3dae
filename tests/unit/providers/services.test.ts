import { createHash, createHmac, sign } from "node:crypto";
import { signWebhookPayload } from "@notionhq/client";
import { EventWebhook } from "@sendgrid/eventwebhook";
import { verifyKey } from "discord-interactions";
import { SignJWT } from "jose";
import jsonwebtoken from "jsonwebtoken";
import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import { secretProblem } from "@/lib/providers";
import { SERVICE_PROVIDERS } from "@/lib/providers/registry-services";
import { configured, described, FORM, hmac, inbound, KEY, keyOf, NOW, outcome, PUBLIC_URL, SECONDS } from "./requests";
import { keyPair, senderOf } from "./senders";

const BODY = `{\n  "event": "ñ",\r\n  "webhookTimestamp": ${NOW.getTime()}\n}`;
const CHANGED = BODY.replace("ñ", "n");
const [HEX, BASE64, SHA1] = [hmac(BODY), hmac(BODY, "base64"), hmac(BODY, "hex", { hash: "sha1" })];
const MILLISECONDS = String(NOW.getTime());
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const token = (claims, options) => jsonwebtoken.sign(claims, KEY.secret, options);
const standard = {
  "webhook-id": "msg_1",
  "webhook-timestamp": String(SECONDS),
  "webhook-signature": new Webhook(KEY.secret).sign("msg_1", NOW, BODY),
};
const STANDARD_SENDERS =
  "anthropic clerk drata etsy gitlab google-gemini openai render replicate resend supabase vanta";

/** These are signed by a library, or written out from the vendor's documentation, and never by the provider itself. */
const SIGNED = [
  ["asana", { "x-hook-signature": HEX }],
  ["bitbucket", { "x-hub-signature": `sha256=${HEX}` }],
  ["calendly", { "calendly-webhook-signature": `t=${SECONDS},v1=${hmac(`${SECONDS}.${BODY}`)}` }],
  ["docusign", { "x-docusign-signature-1": hmac("other", "base64"), "x-docusign-signature-2": BASE64 }],
  ["dropbox", { "x-dropbox-signature": HEX }],
  [
    "hubspot",
    {
      "x-hubspot-request-timestamp": MILLISECONDS,
      "x-hubspot-signature-v3": hmac(`POST${PUBLIC_URL}${BODY}${MILLISECONDS}`, "base64"),
    },
  ],
  ["intercom", { "x-hub-signature": `sha1=${SHA1}` }],
  ["linear", { "linear-signature": HEX, "linear-timestamp": "1" }],
  ["meta", { "x-hub-signature-256": `sha256=${HEX}` }],
  ["netlify", { "x-webhook-signature": token({ iss: "netlify", sha256: sha256(BODY) }, { noTimestamp: true }) }],
  ["notion", { "x-notion-signature": await signWebhookPayload({ body: BODY, verificationToken: KEY.secret }) }],
  ["pagerduty", { "x-pagerduty-signature": `v1=${hmac("other")},v1=${HEX}` }],
  ["sentry", { "sentry-hook-signature": HEX }],
  ["sentry", { "sentry-app-signature": HEX }],
  ["typeform", { "typeform-signature": `sha256=${BASE64}` }],
  ["vercel", { "x-vercel-signature": SHA1 }],
  ["vonage", { authorization: `Bearer ${token({ iss: "Vonage", iat: SECONDS, payload_hash: sha256(BODY) })}` }],
  [
    "zendesk",
    {
      "x-zendesk-webhook-signature-timestamp": "2020-01-01T00:00:00Z",
      "x-zendesk-webhook-signature": hmac(`2020-01-01T00:00:00Z${BODY}`, "base64"),
    },
  ],
  ["zoom", { "x-zm-request-timestamp": String(SECONDS), "x-zm-signature": `v0=${hmac(`v0:${SECONDS}:${BODY}`)}` }],
  ...STANDARD_SENDERS.split(" ").map((id) => [id, standard]),
];

const TOKENS = [
  ["telegram", (secret) => inbound(BODY, { "x-telegram-bot-api-secret-token": secret })],
  ["postmark", (secret) => inbound(BODY, { authorization: `Basic ${btoa(`anyone:${secret}`)}` })],
  ["azure-event-grid", (secret) => inbound(BODY, {}, { url: `${PUBLIC_URL}?a=1&token=${secret}` })],
  ["gitlab", (secret) => inbound(BODY, { "x-gitlab-token": secret })],
  ["microsoft-graph", (secret) => inbound({ value: [{ clientState: "a+b:c" }, { clientState: secret }] })],
];

it.each(SIGNED)("%s signs as it describes (%#)", (id, headers) => {
  expect(outcome(configured(id), inbound(BODY, headers))).toBe("ok");
  expect(outcome(configured(id), inbound(CHANGED, headers))).toBe("signature_invalid");
});

it.each(TOKENS)("%s sends its token as it describes", (id, requestWith) => {
  const verdicts = ["a+b:c", "a+b:cd", "a+b"].map((sent) =>
    outcome(configured(id), requestWith(sent), [keyOf("a+b:c")]),
  );
  expect(verdicts).toEqual(["ok", "signature_invalid", "signature_invalid"]);
});

it("has an independent request in this file for every provider of its list", () => {
  const listed = [...SIGNED, ...TOKENS].map(([id]) => id);
  const rest = SERVICE_PROVIDERS.map(({ id }) => id).filter((id) => !listed.includes(id));
  expect(rest).toEqual(["aws-sns", "discord", "google-pubsub", "mailgun", "sendgrid"]);
});

describe("pasted public keys", () => {
  const spki = (type) => keyPair(type).publicKey.export({ type: "spki", format: "der" });

  it("accept what SendGrid's verifier accepts, in each form of the key", () => {
    const signed = sign("sha256", Buffer.from(`1${BODY}`), keyPair("ec").privateKey).toString("base64");
    const headers = { "x-twilio-email-event-webhook-timestamp": "1", "x-twilio-email-event-webhook-signature": signed };
    const library = new EventWebhook();
    const base64 = spki("ec").toString("base64");
    const pem = keyPair("ec").publicKey.export({ type: "spki", format: "pem" });
    for (const body of [BODY, CHANGED]) {
      expect(library.verifySignature(library.convertPublicKeyToECDSA(base64), body, signed, "1")).toBe(body === BODY);
      for (const secret of [base64, pem, pem.replaceAll("\n", ""), pem.replaceAll("\n", "\\n")]) {
        expect(outcome(configured("sendgrid"), inbound(body, headers), [keyOf(secret)]) === "ok").toBe(body === BODY);
      }
    }
  });

  it("accept what Discord's verifier accepts", async () => {
    const signed = sign(null, Buffer.from(`1${BODY}`), keyPair("ed25519").privateKey).toString("hex");
    const hex = spki("ed25519").subarray(-32).toString("hex");
    for (const body of [BODY, CHANGED]) {
      const request = inbound(body, { "x-signature-timestamp": "1", "x-signature-ed25519": signed });
      const verdicts = [
        await verifyKey(body, signed, "1", hex),
        outcome(configured("discord"), request, [keyOf(hex)]) === "ok",
      ];
      expect(verdicts).toEqual([body === BODY, body === BODY]);
    }
  });

  it("are refused with the cause if they are private or of another type", () => {
    const privateKey = keyPair("ec").privateKey.export({ type: "pkcs8", format: "pem" });
    expect(secretProblem("sendgrid", privateKey)).toMatch(/This is a private key/);
    expect(secretProblem("sendgrid", spki("ed25519").toString("base64"))).toMatch(/must be an ECDSA public key/);
    expect(secretProblem("aws-sns", "anything")).toMatch(/has no secret/);
  });
});

describe("aws-sns", () => {
  const { subject, options, vendorKeys } = senderOf("aws-sns");
  const CERTIFICATE = "https://sns.us-east-1.amazonaws.com/a.pem";
  function message(fields, hash = "sha1", topic = options.topicArns) {
    const text = `Message\né\nMessageId\n1\nTimestamp\nt\nTopicArn\n${topic}\nType\nNotification\n`;
    const Signature = sign(hash, Buffer.from(text), keyPair("rsa").privateKey).toString("base64");
    const signed = {
      Type: "Notification",
      MessageId: "1",
      TopicArn: topic,
      Message: "é",
      Timestamp: "t",
      Subject: null,
    };
    return { ...signed, Signature, SignatureVersion: "1", SigningCertURL: CERTIFICATE, ...fields };
  }
  const verdict = (body) => outcome(subject, inbound(body, {}, { vendorKeys }), []);

  it("verifies both versions, and only the listed topics", () => {
    expect([verdict(message()), verdict(message({ SignatureVersion: "2" }, "sha256"))]).toEqual(["ok", "ok"]);
    for (const forged of [message({ Message: "e" }), message({ Subject: "s" }), message({}, "sha1", "arn:other")]) {
      expect(verdict(forged)).toBe("signature_invalid");
    }
  });

  it("refuses a signed field that occurs twice", () => {
    expect(verdict(JSON.stringify(message()).replace("{", '{"Message":"forged",'))).toBe("signature_invalid");
  });

  it("asks for a certificate only from an SNS host, and only for a listed topic", () => {
    const wanted = (body) => subject.verify(inbound(body), []).keyToFetch;
    expect(wanted(message())).toEqual({ url: CERTIFICATE });
    expect(wanted(message({}, "sha1", "arn:other"))).toBeUndefined();
    for (const SigningCertURL of [
      CERTIFICATE.replace("https", "http"),
      CERTIFICATE.replace("us-east-1", "s3-us-west-2"),
      CERTIFICATE.replace(".com", ".com.example"),
      CERTIFICATE.replace(".com", ".com:8443"),
      CERTIFICATE.replace(".com", ".com@example.com"),
      CERTIFICATE.replace("a.pem", "?Action=Unsubscribe&a.pem"),
    ]) {
      expect(wanted(message({ SigningCertURL }))).toBeUndefined();
    }
  });
});

describe("tokens", () => {
  const { subject, options, vendorKeys } = senderOf("google-pubsub");
  const usual = {
    iss: "accounts.google.com",
    aud: PUBLIC_URL,
    email: options.serviceAccountEmail,
    email_verified: true,
  };
  async function fromGoogle(claims) {
    const unsigned = new SignJWT({ ...usual, iat: SECONDS - 3000, exp: SECONDS + 600, ...claims });
    const signed = await unsigned.setProtectedHeader({ alg: "RS256", kid: "1" }).sign(keyPair("rsa").privateKey);
    return outcome(subject, inbound(BODY, { authorization: `Bearer ${signed}` }, { vendorKeys }), []);
  }

  it.each([
    [{}, "ok"],
    [{ email: "other@example.com" }, "signature_invalid"],
    [{ email_verified: false }, "signature_invalid"],
    [{ aud: "https://example.com" }, "signature_invalid"],
    [{ iss: "example.com" }, "signature_invalid"],
    [{ exp: SECONDS - 100 }, "timestamp_out_of_range"],
    [{ exp: undefined }, "timestamp_out_of_range"],
  ])("from Google with %j are %s", async (claims, expected) => expect(await fromGoogle(claims)).toBe(expected));

  it("cannot choose their own algorithm, or leave the body's hash out", () => {
    const claims = { iss: "netlify", sha256: sha256(BODY) };
    for (const forged of [
      jsonwebtoken.sign(claims, null, { algorithm: "none" }),
      token(claims, { algorithm: "HS512" }),
      token({ iss: "netlify" }),
    ]) {
      expect(outcome(configured("netlify"), inbound(BODY, { "x-webhook-signature": forged }))).toBe(
        "signature_invalid",
      );
    }
  });
});

describe("signed fields", () => {
  it("of Mailgun pass under the account's key or its parent's, and in a form", () => {
    const proof = { timestamp: String(SECONDS), token: "abc" };
    const signature = hmac(`${SECONDS}abc`);
    for (const request of [
      inbound({ signature: { ...proof, signature } }),
      inbound({ signature: { ...proof, signature: HEX, "parent-signature": signature } }),
      inbound(new URLSearchParams({ ...proof, signature }).toString(), FORM),
    ]) {
      expect(configured("mailgun").verify(request, [KEY])).toMatchObject({ ok: true, singleUse: `${SECONDS}abc` });
    }
  });

  it.each(["md5hash", "md5", "sha1", "sha256", "sha512"])(
    "of Vonage's SMS API pass with %s, in a query or a form",
    (method) => {
      const text = "&messageId=1&text=a_b_c&timestamp=5";
      const digest =
        method === "md5hash"
          ? createHash("md5").update(text + KEY.secret)
          : createHmac(method, KEY.secret).update(text);
      const query = `timestamp=5&text=a%26b%3Dc&messageId=1&sig=${digest.digest("hex").toUpperCase()}`;
      const asGet = (sent) => inbound("", {}, { method: "GET", url: `${PUBLIC_URL}?${sent}` });
      const requests = [inbound(query, FORM), asGet(query), asGet(`${query}&to=1`), asGet(`text=x&${query}`)];
      expect(requests.map((request) => outcome(configured("vonage"), request) === "ok")).toEqual([
        true,
        true,
        false,
        false,
      ]);
      expect(described(configured("vonage"), asGet(query)).type).toBe("inbound");
    },
  );
});

describe("weaker proofs", () => {
  it("are not taken from GitLab once a signing token is saved", () => {
    const request = inbound(BODY, { "x-gitlab-token": "plain" });
    expect(outcome(configured("gitlab"), request, [KEY, keyOf("plain")])).toBe("signature_missing");
  });

  it("are taken from HubSpot only by choice", () => {
    for (const text of [KEY.secret + BODY, `${KEY.secret}POST${PUBLIC_URL}${BODY}`]) {
      const under = (options) =>
        outcome(configured("hubspot", { options }), inbound(BODY, { "x-hubspot-signature": sha256(text) }));
      expect([under({}), under({ olderSignatures: "accepted" })]).toEqual(["signature_missing", "ok"]);
    }
  });
});

describe("batches", () => {
  const split = (id, body) =>
    configured(id)
      .split(inbound(body).payload)
      ?.map(({ text }) => text);

  it("are cut into items that keep the vendor's text and envelope", () => {
    const body = '{"a":{"events":[0]},"events": [ {"n":1.0,"s":"],\\"["} ,\n{"n":[12345678901234567890,2]} ],"z":[1]}';
    expect(split("asana", body)).toEqual([
      '{"a":{"events":[0]},"events": [{"n":1.0,"s":"],\\"["}],"z":[1]}',
      '{"a":{"events":[0]},"events": [{"n":[12345678901234567890,2]}],"z":[1]}',
    ]);
    expect(split("sendgrid", "[1,[2,3]]\r\n")).toEqual(["[1]\r\n", "[[2,3]]\r\n"]);
    expect([split("sendgrid", "[]"), split("asana", '{"events":[1],"events":[2,3]}')]).toEqual([undefined, undefined]);
  });

  it("have their items' type if that is one, and a key that covers every item", () => {
    const describe = (...items) =>
      described(configured("sendgrid"), inbound(items.map(([event, sg_event_id]) => ({ event, sg_event_id }))));
    expect([describe(["open", "1"], ["open", "2"]).type, describe(["open", "1"], ["click", "2"]).type]).toEqual([
      "open",
      "batch",
    ]);
    expect(describe(["open", "1"], ["open", "2"]).dedup).not.toEqual(describe(["open", "1"], ["open", "3"]).dedup);
  });
});

it("masks a secret in a body however its field is written, and changes nothing else", () => {
  const masked = (body) => configured("microsoft-graph").withoutSecrets(inbound(body).payload).text;
  expect(masked('{"n":1.0,"a":"clientState","client\\u0053tate" : "s\\"1","b":[{"clientState":"s2')).toBe(
    '{"n":1.0,"a":"clientState","client\\u0053tate" : "[hidden]","b":[{"clientState":"[hidden]"',
  );
});

it.each([
  ["to=sip:7@pbx.example", "to=sip%3A7%40pbx.example", "ok"],
  ["to=sip%3A7%40pbx.example", "to=sip:7@pbx.example", "ok"],
  ["text=a+b", "text=a%20b", "ok"],
  ["text=a%26b%3Dc", "text=a&b=c", "signature_invalid"],
  ["to=%2B1", "to=+1", "signature_invalid"],
])("Twilio's query %s, arriving as %s, is %s", (signed, sent, expected) => {
  const headers = { ...FORM, "x-twilio-signature": hmac(`${PUBLIC_URL}?${signed}A1`, "base64", { hash: "sha1" }) };
  expect(outcome(configured("twilio"), inbound("A=1", headers, { url: `${PUBLIC_URL}?${sent}` }))).toBe(expected);
});
