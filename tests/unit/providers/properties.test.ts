import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { storable } from "@/lib/base/text";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { providerInfo, PROVIDERS } from "@/lib/providers";
import { anyJson, anyText, pathsIn, replaced, SEEDED } from "./arbitraries";
import { described, FORM, inbound, keyOf, outcome } from "./requests";
import { senderOf } from "./senders";

const contentType = fc.constantFrom(
  "",
  "application/json",
  FORM["content-type"],
  ...["utf-16", "latin1", "iso-2022-jp", "replacement", "nonsense"].map((name) => `text/plain; charset=${name}`),
);
const fragment = fc.constantFrom(..."t= v1= v0= s= v1, sha256= hmac-sha256-hex= , = 0 ff AA== -1 1e9".split(" "), " ");
const headerValue = fc.oneof(anyText, fc.string({ unit: fragment }), fc.string({ unit: fragment, size: "large" }));
const anyBody = fc.oneof(
  fc.uint8Array(),
  anyText,
  anyJson,
  fc.json(),
  fc.constant("[".repeat(5000) + "]".repeat(5000)),
);

const textsIn = (value) =>
  typeof value === "string" ? [value] : typeof value === "object" ? Object.values(value).flatMap(textsIn) : [];

describe.each(PROVIDERS.map(({ id }) => id))("%s", (id) => {
  const { subject, scheme, key, otherKey, sample, vendorKeys } = senderOf(id);
  const info = providerInfo(id);
  const genuine = sample();
  const { bytes } = genuine.payload;
  const signsBody = !scheme.leavesBodyUnsigned;
  const verdict = (request, keys = [key]) => outcome(subject, { ...request, vendorKeys }, keys);
  /** Most providers share their mechanisms, so each needs only a few runs. */
  const FEW = { ...SEEDED, numRuns: 25 };

  /** Calls every provider method that reads a request, and checks that PostgreSQL could store the results. */
  function readAll(request) {
    subject.isProbe(request);
    subject.handshake(request);
    subject.responseTo(request);
    subject.withoutSecrets(request.payload);
    subject.split(request.payload);
    const { type } = described(subject, request);
    expect(type).toMatch(/^[^]+$/);
    for (const report of subject.shipments({ ...request, type })) {
      expect(SHIPMENT_STATUSES).toContain(report.status);
      expect(report.occurredAt.toISOString()).toMatch(/^\d{4}-/);
      for (const text of textsIn(report)) expect(text).toBe(storable(text, 2000));
    }
  }

  function signedContent(payload) {
    if (id === "twilio") return [...new URLSearchParams(payload.text)].sort().flat().join("");
    return /the body as sent|re-serialised/.test(info.signature)
      ? JSON.stringify(payload.json)
      : payload.bytes.toString("hex");
  }

  it("neither throws nor passes on made-up headers, bodies, URLs and secrets", () => {
    // A proof that leaves the body unsigned would fit a made-up one.
    const signed = signsBody ? genuine : sample(undefined, otherKey);
    const names = fc.constantFrom(...info.signatureHeaders, ...Object.keys(genuine.headers));
    const property = fc.property(
      fc.tuple(anyBody, fc.dictionary(names, headerValue), contentType, anyText, anyText),
      ([body, headers, type, url, secret]) => {
        const request = inbound(body, { ...signed.headers, ...headers, "content-type": type }, { url });
        expect(verdict(request, [keyOf(secret), key])).not.toBe("ok");
        readAll(request);
      },
    );
    fc.assert(property, FEW);
  });

  it("reads its samples with any field of any kind", () => {
    const values = [null, "", " ", "\0\ud800", "x".repeat(3000), 0, -1, 1e300, true, [], [null], {}, { toString: 1 }];
    for (const { type } of info.eventTypes.slice(0, info.reportsShipments ? 3 : 1)) {
      const { payload, headers } = sample(type);
      for (const path of pathsIn(payload.json)) {
        for (const value of values) {
          const request = inbound(replaced(payload.json, path, value), headers);
          if (!signsBody) verdict(request);
          readAll(request);
        }
      }
    }
    readAll(genuine);
  });

  it.runIf(signsBody)("refuses any change to what is signed", () => {
    const edit = fc.tuple(fc.nat(bytes.length), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
    const property = fc.property(edit, ([at, removed, added]) => {
      const changed = inbound(
        Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]),
        genuine.headers,
      );
      fc.pre(signedContent(changed.payload) !== signedContent(genuine.payload));
      expect(verdict(changed)).toBe("signature_invalid");
    });
    fc.assert(property, FEW);
  });

  it.runIf(signsBody)("refuses a change to any character of the signature's header", () => {
    const [name] = info.signatureHeaders;
    const value = genuine.headers[name];
    for (let at = 0; at < value.length; at++) {
      const changed = value.slice(0, at) + (value[at] === "4" ? "8" : "4") + value.slice(at + 1);
      expect(verdict(inbound(bytes, { ...genuine.headers, [name]: changed }))).not.toBe("ok");
    }
  });

  // A body from Wise must also name the connection's subscription.
  it.runIf(signsBody && id !== "wise")("passes any bytes that were signed", () => {
    const property = fc.property(anyBody, contentType, (body, type) => {
      // Twilio signs fields, and so only a form.
      const request = inbound(body, { ...genuine.headers, ...(id !== "twilio" && { "content-type": type }) });
      Object.assign(request.headers, scheme.sign(request, key));
      // A vendor that puts the timestamp in the body needs a body that has one.
      expect(verdict(request)).toMatch(/in the body's/.test(info.signature) ? /ok|timestamp/ : /ok/);
    });
    fc.assert(property, FEW);
  });
});
