import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { later, SECOND } from "@/lib/base/clock";
import { optionsSchemaOf, providerInfo, PROVIDERS, providersSignedWith, secretProblem } from "@/lib/providers";
import { described, inbound, KEY, keyOf, NOW, OTHER_KEY, outcome, configured, sampleOf } from "./requests";

it("has one file and one registry line for each provider", () => {
  const files = readdirSync("lib/providers/catalogue").sort();
  expect(PROVIDERS.map(({ id }) => `${id}.ts`).sort()).toEqual(files);
});

it("names the choices for an unknown provider, and verifies nothing under one", () => {
  expect(() => providerInfo("constructor")).toThrow(/No such provider.*easypost/);
  expect(outcome(configured("gone"), sampleOf(configured("custom")))).toBe("signature_invalid");
});

describe.each(PROVIDERS.map(({ id }) => id))("%s", (id) => {
  const info = providerInfo(id);
  const subject = configured(id);
  const types = info.eventTypes.map(({ type }) => type);
  const arriving = (request, seconds) => ({ ...request, receivedAt: later(NOW, seconds * SECOND) });

  it("tells a user how to set it up, in plain JSON", () => {
    expect(JSON.parse(JSON.stringify(info))).toStrictEqual(info);
    expect(info.setup.steps.length).toBeGreaterThan(1);
    const sentences = [info.reports, info.secret.where, info.retries.policy, info.repeatRule, info.signature];
    const descriptions = info.eventTypes.map(({ description }) => description);
    for (const text of [...sentences, ...info.setup.steps, ...descriptions]) expect(text).toMatch(/\S\.$/);
  });

  it("makes a sample of each documented type, which verifies and has that type", () => {
    for (const type of types.length > 0 ? types : ["any.type"]) {
      const request = sampleOf(subject, type);
      expect([outcome(subject, request), described(subject, request).type]).toEqual(["ok", type]);
      expect([subject.isProbe(request), subject.handshake(request)]).toEqual([false, undefined]);
    }
  });

  it("passes a type that is not documented", () => {
    for (const type of ["brand.new", "constructor", "__proto__"]) {
      expect(outcome(subject, sampleOf(subject, type))).toBe("ok");
    }
  });

  it("says which of several secrets passed", () => {
    expect(subject.verify(sampleOf(subject), [OTHER_KEY, KEY])).toMatchObject({ ok: true, keyId: KEY.id });
  });

  it("refuses a wrong secret, no secret and an empty secret", () => {
    expect(outcome(subject, sampleOf(subject), [OTHER_KEY])).toBe("signature_invalid");
    expect(outcome(subject, sampleOf(subject), [])).toBe("signature_invalid");
    // HMAC pads its key with zeros, so a key of one zero byte gives the same signature as the empty key.
    const underNoKey = sampleOf(subject, undefined, keyOf(id === "standard-webhooks" ? "AA==" : "\0"));
    expect(outcome(subject, underNoKey, [keyOf("")])).toBe("signature_invalid");
    expect([secretProblem(id, " \n"), secretProblem(id, KEY.secret)]).toEqual(["The secret is empty.", undefined]);
  });

  it("tells a missing signature from a malformed one", () => {
    const { headers, payload } = sampleOf(subject);
    const [name] = info.signatureHeaders;
    expect(outcome(subject, sampleOf(subject, undefined, null))).toBe("signature_missing");
    for (const value of ["=", ",,,", "t=,v1=", headers[name].slice(0, -4), `${headers[name]}00`]) {
      expect(outcome(subject, inbound(payload.bytes, { ...headers, [name]: value }))).toBe("signature_invalid");
    }
  });

  it("is recognised by its headers, unless they are the user's own", () => {
    expect(providersSignedWith(sampleOf(subject).headers).includes(id)).toBe(id !== "custom");
  });

  it("checks the time as of arrival, within its tolerance or the connection's", () => {
    const request = sampleOf(subject);
    const limit = info.toleranceSeconds;
    expect(outcome(configured(id, { toleranceSeconds: 0 }), arriving(request, 1e6))).toBe("ok");
    const strict = outcome(configured(id, { toleranceSeconds: 10 }), arriving(request, 11));
    expect(strict).toBe(limit === null ? "ok" : "timestamp_out_of_range");
    if (!limit) return expect(outcome(subject, arriving(request, 1e6))).toBe("ok");
    for (const sign of [1, -1]) {
      const skewSeconds = sign * (limit + 1);
      expect(outcome(subject, arriving(request, sign * limit))).toBe("ok");
      expect(subject.verify(arriving(request, skewSeconds), [KEY])).toMatchObject({ ok: false, skewSeconds });
      expect(outcome(subject, arriving(request, skewSeconds), [OTHER_KEY])).toBe("signature_invalid");
    }
  });

  it("gives a retry the same deduplication key, and the next event a different one", () => {
    const request = sampleOf(subject);
    const { dedup } = described(subject, request);
    expect(described(subject, arriving(request, 60)).dedup).toEqual(dedup);
    expect(described(subject, sampleOf(subject)).dedup.key).not.toEqual(dedup.key);
  });

  it("calls a body without a type unknown, and compares it by its bytes", () => {
    const [first, second] = ["not JSON", "nor this"].map((body) => described(subject, inbound(body)));
    expect(first).toMatchObject({ type: "unknown", synchronous: false });
    expect(first.dedup.key).not.toEqual(second.dedup.key);
  });

  it("reports a known status from its default sample, if it reports shipments", () => {
    const request = sampleOf(subject);
    const reports = subject.shipments({ ...request, type: described(subject, request).type });
    expect(reports).toHaveLength(info.reportsShipments ? 1 : 0);
    for (const report of reports) expect([report.status === "unknown", report.occurredAt]).toEqual([false, NOW]);
  });

  it("takes no options but its own", () => {
    const schema = optionsSchemaOf(id);
    expect(Object.keys(schema.parse({})).length > 0).toBe(info.hasOptions);
    expect(schema.safeParse({ misspelt: 1 }).success).toBe(false);
  });
});
