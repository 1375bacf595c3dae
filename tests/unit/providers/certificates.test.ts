import { describe, expect, it, vi } from "vitest";
import { createVendorKeys } from "@/lib/ingest/vendor-keys";
import { parseKeyDocument } from "@/lib/providers/schemes/public-keys";
import { certificateFor } from "../../support/certificate";
import { NOW, outcome } from "./requests";
import { keyPair, senderOf } from "./senders";

const PAYPAL_NAME = "messageverificationcerts.paypal.com";
const YEAR = NOW.getUTCFullYear();

const pemOf = ({ name = PAYPAL_NAME, signer = "right", ...years } = {}) =>
  certificateFor(name, { certifiedKey: keyPair("rsa", signer).publicKey, ...years }).cert;

/** Verifies the vendor's request with the keys in `document`, which a stand-in for the network returns. */
async function verdictWith(id, document) {
  const { subject, sample, key, takesSecret } = senderOf(id);
  const request = { ...sample(), vendorKeys: undefined };
  const keys = takesSecret ? [key] : [];
  const outbound = { post: async () => ({ statusCode: 200, body: Buffer.from(document) }) };
  const fetcher = createVendorKeys({ outbound, clock: () => NOW, log: { warn: vi.fn() } });
  const vendorKeys = await fetcher.get("team", subject.verify(request, keys).keyToFetch, NOW);
  return vendorKeys ? outcome(subject, { ...request, vendorKeys }, keys) : "undecided";
}

describe.each([
  ["paypal", (pem) => pem],
  ["aws-sns", (pem) => pem],
  ["google-pubsub", (pem) => JSON.stringify({ other: pemOf({ signer: "other" }), right: pem })],
])("a certificate that is fetched for %s", (id, publish) => {
  it.each([
    ["is in force", { from: YEAR, until: YEAR + 1 }, "ok"],
    ["has expired", { until: YEAR }, "signature_invalid"],
    ["is not in force yet", { from: YEAR + 1 }, "signature_invalid"],
    ["holds another key", { signer: "other" }, "signature_invalid"],
    ["holds a key of another type", { certifiedKey: keyPair("ec").publicKey }, "signature_invalid"],
  ])("and %s", async (_case, details, expected) => {
    expect(await verdictWith(id, publish(pemOf(details)))).toBe(expected);
  });

  it("leaves the request undecided if it cannot be read", async () => {
    expect(await verdictWith(id, publish(pemOf().slice(0, 200)))).toBe(
      // Google's document is readable and has no usable key with the token's id.
      id === "google-pubsub" ? "signature_invalid" : "undecided",
    );
  });
});

it("takes only the first certificate of PayPal's chain, and only under PayPal's name", async () => {
  const issuer = pemOf({ name: "Example CA", signer: "other" });
  expect(await verdictWith("paypal", pemOf() + issuer)).toBe("ok");
  expect(await verdictWith("paypal", pemOf({ name: "messageverificationcerts.sandbox.paypal.com" }))).toBe("ok");
  expect(await verdictWith("paypal", issuer + pemOf())).toBe("signature_invalid");
  for (const name of ["www.paypal.com", `${PAYPAL_NAME}.example.com`, `example.com\nCN=${PAYPAL_NAME}`]) {
    expect(await verdictWith("paypal", pemOf({ name })), name).toBe("signature_invalid");
  }
});

it("takes only the certificate that Google's token names", async () => {
  const swapped = JSON.stringify({ right: pemOf({ signer: "other" }), other: pemOf() });
  expect(await verdictWith("google-pubsub", swapped)).toBe("signature_invalid");
});

it("judges a certificate's dates by the request's arrival, so that a held request passes later", () => {
  const { subject, sample } = senderOf("aws-sns");
  const vendorKeys = parseKeyDocument(pemOf({ from: 2020, until: 2021 }));
  const arriving = (time) => outcome(subject, { ...sample(), vendorKeys, receivedAt: new Date(time) }, []);
  expect([arriving("2020-12-31T23:59:59Z"), arriving("2021-01-01T00:00:01Z")]).toEqual(["ok", "signature_invalid"]);
});
