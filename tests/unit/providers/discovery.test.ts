import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PROVIDERS } from "@/lib/providers";
import { discoverScheme, likelyLabels, providersThatVerify } from "@/lib/providers/discovery";
import { configured, hmac, inbound, KEY, keyOf, NOW, OTHER_KEY, outcome, sampleOf, SECONDS } from "./requests";

/** Hex digits are a usable secret for the providers that decode theirs from hex, and also for all others. */
const HEX_KEY = keyOf("0123456789abcdef".repeat(4));
const OTHER_HEX_KEY = keyOf("fedcba9876543210".repeat(4));

const usesSharedSecret = PROVIDERS.filter(
  ({ id, scheme }) => id !== "custom" && !scheme.publicKey && /HMAC|SHA-?\d|JWT/.test(scheme.summary),
);

/** Their signature is inside the body, in a JWT, or leaves the body out, so no `custom` scheme can describe it. */
const ONLY_BUILT_IN = new Set(["adyen", "easyship", "mailgun", "netlify", "trackingmore", "vonage"]);

describe("with its identity hidden, the scheme is found of", () => {
  test.each(usesSharedSecret.map(({ id }) => id))("%s", async (id) => {
    const provider = configured(id);
    const request = sampleOf(provider, undefined, HEX_KEY);
    expect(await providersThatVerify(request, [HEX_KEY])).toContain(id);
    const discovery = await discoverScheme(request, [HEX_KEY]);
    expect(discovery.outcome === "found").toBe(!ONLY_BUILT_IN.has(id));
    if (ONLY_BUILT_IN.has(id)) return;

    const custom = configured("custom", { options: discovery.options });
    expect(outcome(custom, sampleOf(provider, undefined, HEX_KEY), [HEX_KEY])).toBe("ok");
    expect(outcome(custom, sampleOf(provider, undefined, OTHER_HEX_KEY), [HEX_KEY])).toBe("signature_invalid");
  });
});

test("any scheme that is put together from the usual parts is found", async () => {
  const layout = fc.constantFrom(
    { timestampSource: "header", timestampName: "x-sent-at" },
    { timestampSource: "header", timestampName: "x-sent-at", prefix: "HMAC " },
    { timestampSource: "header", timestampName: "x-sent-at", prefix: "v1,", separator: " " },
    { timestampSource: "part", timestampName: "ts", signatureKey: "s", separator: ";" },
  );
  const rest = fc.record({
    hash: fc.constantFrom("sha1", "sha256", "sha512"),
    encoding: fc.constantFrom("hex", "base64", "base64url"),
    keyFormat: fc.constantFrom("text", "base64", "hex"),
    timestampUnit: fc.constantFrom("seconds", "milliseconds", "iso8601"),
    signedText: fc.constantFrom("{timestamp}{body}", "{body}|{timestamp}", "{header:x-nonce}\\n{timestamp}\\n{body}"),
  });
  const property = fc.asyncProperty(layout, rest, async (first, second) => {
    const options = { header: "x-mac", ...first, ...second };
    const request = sampleOf(configured("custom", { options }), "a.b", HEX_KEY);
    const { encoding, ...certain } = options;
    const found = (await discoverScheme(request, [HEX_KEY])).options;
    expect(found).toMatchObject(certain);
    // A base64url signature that happens to have none of its own characters is also base64.
    expect([encoding, encoding.replace("url", "")]).toContain(found.encoding);
  });
  await fc.assert(property, { seed: 14, numRuns: 40 });
});

test("a plain hash with the secret in it is found, among other headers that look like digests", async () => {
  const digest = (text) => createHash("sha256").update(text).digest("hex");
  const request = inbound("{}", {
    "x-request-id": "a".repeat(32),
    etag: digest("{}"),
    check: digest(`{}/${KEY.secret}`),
  });
  expect((await discoverScheme(request, [KEY])).options).toMatchObject({
    header: "check",
    signedText: "{body}/{secret}",
  });
});

test("the time check is off if the signed time was already old", async () => {
  const signedAt = (time) => inbound("{}", { "x-sig": `t=${time},v1=${hmac(`${time}.{}`)}` });
  expect((await discoverScheme(signedAt(SECONDS - 10), [KEY])).options.toleranceSeconds).toBe(300);
  expect((await discoverScheme(signedAt(SECONDS - 3600), [KEY])).options.toleranceSeconds).toBe(0);
});

test("it says why it found nothing, and stops at its bound", async () => {
  const request = inbound("{}", { "x-sig": hmac("{}"), "x-time": NOW.toISOString() });
  expect(await discoverScheme(inbound("{}", { "x-token": "abc" }), [KEY])).toEqual({ outcome: "no_signature" });
  expect(await discoverScheme(request, [OTHER_KEY])).toEqual({ outcome: "no_match" });
  expect(await discoverScheme(request, [OTHER_KEY], 100_000)).toEqual({ outcome: "gave_up" });
});

test.each([
  [{ id: "evt_1", type: "a.b" }, {}, "", { typePath: "type", idPath: "id" }],
  [
    { id: 7, event: "paid" },
    { "x-webhook-id": "1", "x-request-id": "2" },
    "",
    { typePath: "event", idPath: "", idHeader: "" },
  ],
  [
    { action: "opened" },
    { "x-hub-event": "issues", "x-hub-delivery": "1" },
    "",
    { typeHeader: "x-hub-event", idHeader: "x-hub-delivery" },
  ],
  [
    { event_id: "1" },
    { "webhook-id": "m" },
    "{header:webhook-id}",
    { typeHeader: "", idPath: "", idHeader: "webhook-id" },
  ],
])(
  "the type and the id are guessed, and an id that may be an order's is left out: %j",
  (body, headers, signed, labels) => {
    expect(likelyLabels(inbound(body, headers), signed)).toMatchObject(labels);
  },
);
