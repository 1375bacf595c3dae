import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optionsSchemaOf, secretProblem } from "@/lib/providers";
import { SEEDED } from "./arbitraries";
import { described, hmac, inbound, KEY, keyOf, NOW, OTHER_KEY, outcome } from "./requests";
import { PUBLIC_URL, configured, sampleOf, SECONDS } from "./requests";

const schema = optionsSchemaOf("custom");
const custom = (options) => configured("custom", { options });
const BODY = JSON.stringify({ meta: { kind: "paid", id: 7, at: NOW } });

describe("a described signature", () => {
  it.each([
    ["the defaults", {}, { "x-signature": hmac(BODY) }],
    [
      "a prefix, another hash and base64",
      { header: "Authorization", prefix: "HMAC ", hash: "sha512", encoding: "base64" },
      { authorization: `HMAC ${hmac(BODY, "base64", { hash: "sha512" })}` },
    ],
    [
      "parts with a time",
      {
        signatureKey: "h1",
        separator: ";",
        timestampSource: "part",
        timestampName: "ts",
        signedText: "{timestamp}:{body}",
      },
      { "x-signature": `ts=${SECONDS};h1=${hmac(`${SECONDS}:${BODY}`)}` },
    ],
    [
      "the method, the URL and headers",
      {
        signedText: "{method}\\n{url}\\n{header:X-Nonce}\\n{timestamp}{body}",
        timestampSource: "header",
        timestampName: "X-Time",
        timestampUnit: "milliseconds",
      },
      { "x-time": `${+NOW}`, "x-nonce": "n", "x-signature": hmac(`POST\n${PUBLIC_URL}\nn\n${+NOW}${BODY}`) },
    ],
    [
      "a time in the body",
      { timestampSource: "body", timestampName: "meta.at", timestampUnit: "iso8601", encoding: "base64url" },
      { "x-signature": `${hmac(BODY, "base64url")}=` },
    ],
    [
      "a plain hash with the secret in the text",
      { signedText: "{body}{secret}", hash: "md5" },
      {
        "x-signature": createHash("md5")
          .update(BODY + KEY.secret)
          .digest("hex"),
      },
    ],
  ])("can have %s", (_name, options, headers) => {
    expect(outcome(custom(options), inbound(BODY, headers))).toBe("ok");
    expect(outcome(custom(options), inbound(`${BODY} `, headers))).toBe("signature_invalid");
    const late = outcome(custom(options), inbound(BODY, headers, { receivedAt: new Date(+NOW + 301_000) }));
    expect(late).toBe(options.timestampSource ? "timestamp_out_of_range" : "ok");
  });

  it("can decode its secret, and says when that cannot be done", () => {
    const request = inbound(BODY, { "x-signature": hmac(BODY, "hex", { secret: Buffer.from([0, 255]) }) });
    expect(outcome(custom({ keyFormat: "hex" }), request, [keyOf("00FF")])).toBe("ok");
    expect(secretProblem("custom", "0ff", { keyFormat: "hex" })).toMatch(/even number of hex digits/);
  });

  it("finds nothing in a header named like an inherited property", () => {
    expect(outcome(custom({ header: "constructor" }), inbound(BODY))).toBe("signature_missing");
  });

  it("verifies nothing under options that cannot be read", () => {
    expect(outcome(custom({ hash: "none" }), inbound(BODY, { "x-signature": hmac(BODY) }))).toBe("signature_invalid");
  });
});

it("reads the type and the id from a header before a path", () => {
  const subject = custom({ typePath: "meta.kind", typeHeader: "X-Kind", idPath: "meta.id", idHeader: "X-Id" });
  const read = (...request) => described(subject, inbound(...request));
  expect([read(BODY).type, read(BODY, { "x-kind": "sent" }).type]).toEqual(["paid", "sent"]);
  expect(read({ meta: { id: 7 } }).dedup).toEqual(read(BODY).dedup);
  expect(read(BODY, { "x-id": "8" }).dedup).not.toEqual(read(BODY).dedup);
  expect(read({}).dedup.withinSeconds).toBe(3600);
});

it.each([
  [{ header: "" }, "header", /must name the header/],
  [{ header: "X Signature" }, "header", /header name/],
  [{ prefix: "a\0" }, "prefix", /control characters/],
  [{ hash: "crc32" }, "hash", /one of: sha256/],
  [{ signedText: "{url}" }, "signedText", /must contain \{body\}/],
  [{ signedText: "{body}{body}" }, "signedText", /only once/],
  [{ signedText: "{time}.{body}" }, "signedText", /\{time\}, which is not a known placeholder/],
  [{ signedText: "{timestamp}.{body}" }, "timestampSource", /is needed/],
  [{ timestampSource: "header" }, "timestampName", /where the timestamp is/],
  [{ timestampSource: "part", timestampName: "t" }, "signatureKey", /is needed/],
  [{ separator: "=" }, "separator", /can occur in a signature/],
  [{ prefix: "v1," }, "separator", /must not occur in the prefix/],
  [{ toleranceSeconds: -1 }, "toleranceSeconds", /whole number/],
  [{ typePath: "a..b" }, "typePath", /path in the body/],
])("refuses the options %j, naming the field", (options, field, message) => {
  const [issue] = schema.safeParse(options).error.issues;
  expect(issue).toMatchObject({ path: [field], message: expect.stringMatching(message) });
});

it("verifies its own sample under any options that it accepts", () => {
  const choices = {
    header: ["X-Sig", "Authorization", "X-Time"],
    prefix: ["sha256=", "HMAC ", " v1", "é"],
    signatureKey: ["v1", "s"],
    separator: [";", " ", ":", "."],
    hash: ["sha1", "sha384"],
    encoding: ["base64", "base64url"],
    keyFormat: ["nfkd", "base64"],
    signedText: [
      "{timestamp}.{body}",
      "{header:X-Id}{header:content-type}{body}",
      "{header:X-Sig}{body}",
      "{secret}{url}{body}",
    ],
    timestampSource: ["part", "header", "body"],
    timestampName: ["t", "X-Time", "meta.at"],
    timestampUnit: ["milliseconds", "iso8601"],
    typePath: ["meta.kind", "", "__proto__.kind"],
    typeHeader: ["X-Kind"],
    idPath: ["meta.id", "id"],
    idHeader: ["X-Id"],
  };
  const fields = Object.entries(choices).map(([name, values]) => [name, fc.constantFrom(...values)]);
  const property = fc.property(fc.record(Object.fromEntries(fields), { requiredKeys: [] }), (options) => {
    fc.pre(schema.safeParse(options).success);
    const request = sampleOf(custom(options), "order.paid");
    expect(outcome(custom(options), request)).toBe("ok");
    expect(outcome(custom(options), request, [OTHER_KEY])).toBe("signature_invalid");
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});
