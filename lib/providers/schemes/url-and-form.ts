import { createHash, createHmac } from "node:crypto";
import type { JsonObject } from "@/lib/base/json";
import { headerOf } from "../headers";
import type { InboundRequest } from "../types";
import { decodeStrictly, includesDigest } from "./encoding";
import { keyBytes } from "./keys";
import { refused, type Scheme } from "./scheme";
import type { BodyForm } from "./signature";

const HEADER = "x-twilio-signature";
const SHA256_BYTES = 32;
const NOTHING = Buffer.alloc(0);

/** Twilio signs some calls with the port in the URL and some without. */
function withEitherPort(url: string): string[] {
  const [, scheme, host, port, rest] = /^(https?:\/\/)(\[[^\]]*\]|[^:/?]*)(:\d+)?(.*)$/is.exec(url) ?? [];
  if (scheme === undefined) return [url];
  const usualPort = scheme.toLowerCase() === "https://" ? ":443" : ":80";
  return [url, `${scheme}${host}${port ? "" : usualPort}${rest}`];
}

/** Escapes of characters that mean the same in a query without one: `!$'()*,/:?@~`. */
const NEEDLESS_ESCAPE = /%(21|24|27|28|29|2A|2C|2F|3A|3F|40|7E)/gi;

/** A proxy may escape the query anew. Returns the URL as it arrived, and with its query in the other usual spellings. */
function withEachEscaping(url: string): string[] {
  const start = url.indexOf("?") + 1;
  if (start === 0) return [url];
  const query = url.slice(start);
  // A leading `&` keeps a `?` at the start of the query from being dropped.
  const asForm = new URLSearchParams(`&${query}`).toString();
  const escaped = [query, asForm, asForm.replaceAll("+", "%20")];
  const unescaped = escaped.map((spelling) => spelling.replace(NEEDLESS_ESCAPE, decodeURIComponent));
  const asComponent = escaped[2]!.replace(/%(21|27|28|29|7E)/g, decodeURIComponent);
  return [...escaped, ...unescaped, asComponent].map((spelling) => url.slice(0, start) + spelling);
}

const spellingsOf = (url: string) => new Set(withEachEscaping(url).flatMap(withEitherPort));

function sortedForm(form: JsonObject, keep: (values: string[]) => string[]): Buffer {
  const pairs = (name: string) =>
    keep([form[name]].flat() as string[])
      .sort()
      .map((value) => name + value);
  return Buffer.from(Object.keys(form).sort().flatMap(pairs).join(""));
}

/** A form's names and values, sorted and joined with nothing between, for a `custom` scheme like Twilio's. */
export const sortedFormFields: BodyForm = {
  name: "sorted form fields",
  of: ({ form }) => form && sortedForm(form, (values) => values),
};

/**
 * Yields each text that Twilio may have appended to the URL before signing (`suffix`), with the form of the body that
 * the signature then covers.
 */
function* candidates({
  url,
  payload,
}: InboundRequest): Generator<{ suffix: Buffer; signedBody: Buffer; name: string }> {
  const claimed = /[?&]bodySHA256=([^&]*)/.exec(url)?.[1];
  if (claimed !== undefined) {
    const matches = claimed.toLowerCase() === createHash("sha256").update(payload.bytes).digest("hex");
    if (matches) yield { suffix: NOTHING, signedBody: payload.bytes, name: "URL, which holds the body's hash" };
    return;
  }
  // Without `bodySHA256`, the signature covers only form fields, so any other kind of body would be unsigned.
  const form = payload.bytes.length === 0 ? {} : payload.form;
  if (form === undefined) return;
  const candidate = (suffix: Buffer) => ({ suffix, signedBody: suffix, name: "URL and the sorted form" });
  yield candidate(sortedForm(form, (values) => values));
  // Twilio's own library counts a field's repeated value once.
  if (Object.values(form).some(Array.isArray)) yield candidate(sortedForm(form, (values) => [...new Set(values)]));
}

const digest = (hash: string, secret: Buffer, url: string, suffix: Buffer) =>
  createHmac(hash, secret).update(url).update(suffix).digest();

/** Twilio's scheme, which signs the public URL and the form's fields in place of the body's bytes. */
export const urlAndForm: Scheme = {
  summary:
    "`X-Twilio-Signature: <base64>`, the HMAC-SHA1 or HMAC-SHA256 of the public URL followed by the form's sorted " +
    "names and values. Any other body is covered by `bodySHA256` in the URL.",
  headers: [HEADER],
  toleranceSeconds: null,

  verify(request, keys) {
    const value = headerOf(request.headers, HEADER);
    if (value === undefined) return refused("signature_missing");
    const offered = decodeStrictly(value, "base64");
    if (!offered) return refused("signature_invalid");
    const hash = offered.length === SHA256_BYTES ? "sha256" : "sha1";
    const urls = [...spellingsOf(request.url)];
    for (const { suffix, signedBody, name } of candidates(request)) {
      for (const key of keys) {
        const secret = keyBytes(key, "text");
        if (!secret || !urls.some((url) => includesDigest([offered], digest(hash, secret, url, suffix)))) continue;
        const method = `HMAC-${hash.toUpperCase()} of the ${name}, in X-Twilio-Signature`;
        return { ok: true, keyId: key.id, method, signedBody };
      }
    }
    return refused("signature_invalid");
  },

  sign(request, key) {
    const [candidate] = candidates(request);
    const signed = digest("sha1", Buffer.from(key.secret), request.url, candidate?.suffix ?? NOTHING);
    return { [HEADER]: signed.toString("base64") };
  },
};
