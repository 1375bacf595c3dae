import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { later, SECOND } from "@/lib/base/clock";
import { optionsSchemaOf, providerInfo, PROVIDERS, providersSignedWith, secretProblem } from "@/lib/providers";
import { described, inbound, keyOf, NOW, outcome, configured, sampleOf } from "./requests";
import { senderOf } from "./senders";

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
  const { subject, scheme, options, key, otherKey, sample, takesSecret } = senderOf(id);
  const verdict = (request, keys = [key], provider = subject) => outcome(provider, request, keys);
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
      const request = sample(type);
      expect([verdict(request), described(subject, request).type]).toEqual(["ok", type]);
      expect([subject.isProbe(request), subject.handshake(request)]).toEqual([false, undefined]);
    }
  });

  it("passes a type that is not documented", () => {
    for (const type of ["brand.new", "constructor", "__proto__"]) expect(verdict(sample(type))).toBe("ok");
  });

  it("refuses a forgery", () => {
    expect(verdict(sample(undefined, otherKey))).toBe("signature_invalid");
  });

  it.runIf(takesSecret)("says which of several secrets passed", () => {
    expect(subject.verify(sample(), [otherKey, key])).toMatchObject({ ok: true, keyId: key.id });
  });

  it.runIf(takesSecret)("refuses a wrong secret, no secret and an empty secret", () => {
    expect(verdict(sample(), [otherKey])).toBe("signature_invalid");
    expect(verdict(sample(), [])).toBe("signature_invalid");
    // HMAC pads its key with zeros, so a key of one zero byte gives the same signature as the empty key.
    const zero = ["\0", "AA==", "00"].find((secret) => secretProblem(id, secret) === undefined) ?? "";
    expect(verdict(sample(undefined, { ...key, secret: zero }), [keyOf("")])).toBe("signature_invalid");
    expect([secretProblem(id, " \n"), secretProblem(id, key.secret)]).toEqual(["The secret is empty.", undefined]);
  });

  it.runIf(takesSecret)("takes a secret that was pasted with quotes, invisible characters or v1, before it", () => {
    for (const pasted of [`"${key.secret}"`, `\u200b${key.secret}\ufeff`, `“v1,${key.secret}”`]) {
      expect([secretProblem(id, pasted), verdict(sample(), [keyOf(pasted)])]).toEqual([undefined, "ok"]);
    }
  });

  it("tells a missing signature from a malformed one", () => {
    const request = sample();
    const { headers } = request;
    expect(verdict(sample(undefined, null))).toBe("signature_missing");
    for (const name of scheme.headers.filter((name) => headers[name])) {
      for (const value of [
        "=",
        ",,,",
        "t=,v1=",
        headers[name].slice(0, -4),
        `${headers[name].replace(/=+$/, "")}0000`,
      ]) {
        expect(verdict({ ...request, headers: { ...headers, [name]: value } })).toBe("signature_invalid");
      }
    }
  });

  it("is recognised by its headers, if it has any of its own", () => {
    const { headers } = sample();
    const hasOwn = id !== "custom" && scheme.headers.some((name) => name !== "authorization" && headers[name]);
    expect(providersSignedWith(headers).includes(id)).toBe(hasOwn);
  });

  it("checks the time as of arrival, within its tolerance or the connection's", () => {
    const request = sample();
    const limit = info.toleranceSeconds;
    const within = (toleranceSeconds, seconds) =>
      verdict(arriving(request, seconds), [key], configured(id, { options, toleranceSeconds }));
    expect(within(0, 3000)).toBe("ok");
    expect(within(10, 11)).toBe(limit === null ? "ok" : "timestamp_out_of_range");
    if (!limit) return expect(within(null, 3000)).toBe("ok");
    for (const sign of [1, -1]) {
      const skewSeconds = sign * (limit + 1);
      expect(within(null, sign * limit)).toBe("ok");
      expect(subject.verify(arriving(request, skewSeconds), [key])).toMatchObject({ ok: false, skewSeconds });
      expect(verdict(arriving(sample(undefined, otherKey), skewSeconds))).toBe("signature_invalid");
    }
  });

  it("gives a retry the same deduplication key and the next event another, unless it keeps every request", () => {
    const request = sample();
    const { dedup } = described(subject, request);
    expect(described(subject, arriving(request, 60)).dedup).toEqual(dedup);
    if (dedup === null) expect(info.repeatRule).toMatch(/^Never/);
    else expect(described(subject, sample()).dedup.key).not.toEqual(dedup.key);
  });

  it("calls a body without a type unknown, and compares it by its bytes", () => {
    const [first, second] = ["not JSON", "nor this"].map((body) => described(subject, inbound(body)));
    expect(first).toMatchObject({ type: "unknown", synchronous: false });
    if (first.dedup !== null) expect(first.dedup).not.toEqual(second.dedup);
  });

  it("stores no secret that it is sent", () => {
    const { headers, payload } = sample();
    const kept = Object.keys(headers).filter((name) => !subject.secretHeaders.includes(name));
    const stored = [subject.withoutSecrets(payload).text, ...kept.map((name) => headers[name])];
    expect(stored.join()).not.toContain(key.secret);
  });

  it("reports a known status from its default sample, if it reports shipments", () => {
    const request = sample();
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
