import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { optionsSchemaOf, PROVIDERS, secretProblem } from "@/lib/providers";
import { COMMERCE_PROVIDERS } from "@/lib/providers/registry-commerce";
import { SERVICE_PROVIDERS } from "@/lib/providers/registry-services";
import { described, FORM, hmac, inbound, KEY, keyOf, outcome, configured, SECONDS } from "./requests";

const BODY = '{\n  "event": "ñ",\r\n  "weight": 1.0\n}';
const HEX = hmac(BODY);
const BASE64 = hmac(BODY, "base64");
const TIMED = `${SECONDS}.${BODY}`;
const V2 = { "x-timestamp": "Mon, 04 May 2026 10:00:00 -0000", "x-path": "/in/token" };
const version2 = (body) => `hmac-sha256-hex=${hmac(`${V2["x-timestamp"]}POST/in/token${body}`)}`;

/**
 * These headers are written out from each vendor's documentation, so that a provider is not tested only against its own
 * `sign`.
 */
const SIGNED = [
  ["17track", { sign: createHash("sha256").update(`${BODY}/${KEY.secret}`).digest("hex") }],
  ["4nortes", { "x-4nortes-signature": HEX, "x-4nortes-timestamp": "1" }],
  ["aftership", { "aftership-hmac-sha256": BASE64 }],
  ["arta", { "arta-signature": `t=${SECONDS},s=${BASE64},s=${hmac(TIMED, "base64")}` }],
  ["chidori", { "x-webhook-signature": `t=${SECONDS},v1=${hmac(TIMED)}` }],
  ["chowdeck", { "x-chowdeck-signature": HEX }],
  ["chowdeck", { "x-signature": HEX }],
  ["coral", { "x-coral-signature": `sha256=${hmac("other")}, sha256=${HEX}` }],
  ["duty-pro", { "x-dutypro-signature": HEX }],
  ["easypost", { "x-hmac-signature": `hmac-sha256-hex=${HEX}` }],
  ["easypost", { ...V2, "x-hmac-signature-v2": version2(BODY) }],
  ["expresstrack", { "x-expresstrack-signature": HEX }],
  ["fourvenues", { "x-webhook-signature": HEX }],
  ["globe", { "x-globe-signature": `sha256=${HEX}`, "x-globe-timestamp": String(SECONDS) }],
  ["outrival", { "x-signature": HEX.toUpperCase() }],
  ["sendcloud", { "sendcloud-signature": HEX }],
  ["shippo", { "shippo-auth-signature": `t=1,v1=${hmac(`1.${BODY}`)}` }],
  ["shippulse", { "x-shippulse-signature": `sha256=${HEX}` }],
  ["shiptriage", { "x-shiptriage-signature": HEX }],
  ["shopify", { "x-shopify-hmac-sha256": BASE64 }],
  ["shopify", { "shopify-hmac-sha256": BASE64 }],
  ["slack", { "x-slack-signature": `v0=${hmac(`v0:${SECONDS}:${BODY}`)}`, "x-slack-request-timestamp": `${SECONDS}` }],
  ["stannp", { "x-stannp-signature": HEX }],
  ["stannp", { "x-stannp-signature": BASE64 }],
  ["stream-chat", { "x-signature": HEX }],
  ["varmo", { "x-varmo-signature": HEX }],
  ["vindral", { "x-signature": HEX }],
];

describe("signatures", () => {
  it.each(SIGNED)("%s signs as it describes (%#)", (id, headers) => {
    expect(outcome(configured(id), inbound(BODY, headers))).toBe("ok");
    expect(outcome(configured(id), inbound(BODY.replace("ñ", "n"), headers))).toBe("signature_invalid");
  });

  it("are written out here for every provider that has no library to sign with", () => {
    // The providers of these two lists have test files of their own.
    const here = PROVIDERS.filter((provider) => ![...COMMERCE_PROVIDERS, ...SERVICE_PROVIDERS].includes(provider));
    const rest = here.map(({ id }) => id).filter((id) => !SIGNED.some(([signed]) => signed === id));
    expect(rest).toEqual(["github", "standard-webhooks", "stripe", "twilio", "custom"]);
  });

  it.each([undefined, "", "soon", "1e9", "-1", "9".repeat(400)])("refuse Globe's time %j", (time) => {
    const headers = { "x-globe-signature": `sha256=${HEX}`, ...(time !== undefined && { "x-globe-timestamp": time }) };
    expect(outcome(configured("globe"), inbound(BODY, headers))).toBe("timestamp_out_of_range");
  });

  it("do not let the start of a body move into the time or the path", () => {
    const moved = { "shippo-auth-signature": `t=1.first,v1=${hmac("1.first.second")}` };
    expect(outcome(configured("shippo"), inbound("second", moved))).toBe("timestamp_out_of_range");
    const cut = { ...V2, "x-path": '/in/token{"a":', "x-hmac-signature-v2": version2('{"a":{"b":1}}') };
    expect(outcome(configured("easypost"), inbound('{"b":1}}', cut))).toBe("signature_invalid");
  });

  it("need a secret in base64 for Standard Webhooks", () => {
    expect(secretProblem("standard-webhooks", "not base64!")).toMatch(/must be base64/);
  });
});

describe("stream-chat", () => {
  const subject = configured("stream-chat");
  const message = { id: "", text: "hello" };

  it("picks the secret by the request's API key", () => {
    const request = inbound(BODY, { "x-signature": HEX, "x-api-key": "live" });
    const under = (label) => outcome(subject, request, [keyOf(KEY.secret, "id", label)]);
    expect([under("live"), under(null), under("staging")]).toEqual(["ok", "ok", "signature_invalid"]);
  });

  it.each([
    [{ message }, "before_message_send", true],
    [{ message: { ...message, command: "ticket" } }, "custom_command", true],
    [{ type: "message.new", message: { ...message, command: "ticket" } }, "message.new", false],
    [{ message: "text" }, "unknown", false],
  ])("reads %j as %s", (body, type, synchronous) => {
    const description = described(subject, inbound(body, { "x-webhook-id": "1" }));
    expect(description).toMatchObject({ type, synchronous });
    expect(description.dedup === null).toBe(synchronous);
  });
});

describe("duty-pro", () => {
  const typeOf = (body, options) => described(configured("duty-pro", { options }), inbound(body)).type;

  it.each([
    [{ canceled: true, held_on_error: true, held: true }, "payment.expired"],
    [{ canceled: false, held_on_error: true, held: true }, "shipment.held_on_error"],
    [{ canceled: false, held_on_error: false, held: true }, "payment.required"],
    [{ canceled: false, held_on_error: false, held: false }, "shipment.released"],
    [{ on_hold: true }, "unknown"],
  ])("derives the type of %j", (body, type) => expect(typeOf(body)).toBe(type));

  it("reads fields under the names that a connection gives", () => {
    const options = { referenceField: "bar.code", heldField: "on_hold" };
    const body = { "bar.code": 77, on_hold: true, held: false };
    expect(typeOf(body, options)).toBe("payment.required");
    const reports = configured("duty-pro", { options }).shipments({ ...inbound(body), type: "payment.required" });
    expect(reports).toMatchObject([{ reference: "77", status: "held" }]);
    expect(optionsSchemaOf("duty-pro").safeParse({ heldField: "canceled" }).success).toBe(false);
  });
});

describe("responses and event types", () => {
  it("knows Stannp's probe", () => {
    const isProbe = (event) => configured("stannp").isProbe(inbound({ webhook_id: 0, event }));
    expect([isProbe("test_url"), isProbe("mailpiece_status")]).toEqual([true, false]);
  });

  it("echoes Slack's challenge, always as JSON", () => {
    const response = (type) => configured("slack").handshake(inbound({ type, challenge: "<b>" }));
    expect(response("url_verification")).toMatchObject({
      contentType: "application/json",
      body: '{"challenge":"<b>"}',
    });
    expect(response("event_callback")).toBeUndefined();
  });

  it("responds to Twilio with empty TwiML", () => {
    expect(configured("twilio").responseTo(inbound(""))).toEqual({
      contentType: "text/xml",
      body: expect.stringMatching(/<Response><\/Response>$/),
    });
  });

  it.each([
    ["outrival", { event: "a", type: "b" }, {}, "a"],
    ["outrival", { type: "b" }, {}, "b"],
    ["shopify", {}, { "shopify-topic": "orders/paid" }, "orders/paid"],
    ["github", { action: "opened" }, {}, "unknown"],
    ["twilio", "SmsStatus=received", FORM, "message.received"],
    ["twilio", "CallStatus=completed&RecordingStatus=absent", FORM, "recording.absent"],
    ["varmo", '\ufeff{"event":"status.updated"}', {}, "status.updated"],
    ["varmo", { event: { nested: true } }, {}, "unknown"],
  ])("%s reads the type of %j", (id, body, headers, type) => {
    expect(described(configured(id), inbound(body, headers)).type).toBe(type);
  });
});
