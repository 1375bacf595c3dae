import { createHash, createHmac } from "node:crypto";
import { unixSeconds } from "@/lib/base/clock";
import { textAt } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";
import { headerOf } from "../headers";
import type { InboundRequest, Key, SignatureResult } from "../types";
import { decodeStrictly, includesDigest, type Encoding } from "./encoding";
import { keyBytes, keyProblem, type KeyFormat } from "./keys";
import { readParts, writeParts, type Layout } from "./layout";
import { refused, type Scheme } from "./scheme";
import { fillTemplate, parseTemplate } from "./template";
import { readTimestamp, writeTimestamp, type TimeUnit } from "./timestamp";

export const HASHES = ["sha256", "sha1", "sha384", "sha512", "md5"] as const;
export const FIVE_MINUTES = 300;

/** A serialisation of the body that a vendor may have signed instead of the bytes that it sent. */
export interface BodyForm {
  name: string;
  /** Returns the body in this form, or undefined if the form would lose some of the body's content. */
  of(payload: Payload): Buffer | undefined;
}

/** The defaults are what most vendors use: an HMAC-SHA256 of the body, in hex, with the secret's text as the key. */
interface SignatureSpec extends Layout {
  header: string;
  hash?: (typeof HASHES)[number];
  encodings?: [Encoding, ...Encoding[]];
  key?: KeyFormat;
  /** A template of the signed text. If it contains `{secret}`, the signature is a plain hash and not an HMAC. */
  signs?: string;
  /** The header that holds the timestamp, if the timestamp is not a part of the signature header. */
  timestampHeader?: string;
  /** The path of the timestamp, if it is in the body. */
  timestampPath?: string;
  timestampUnit?: TimeUnit;
  toleranceSeconds?: number;
  /** Other forms of the body to try, in order, if the signature does not match the raw bytes. */
  forms?: BodyForm[];
  /** The form that test events are signed over. The default is the raw bytes. */
  usualForm?: BodyForm;
}

const RAW_BYTES: BodyForm = { name: "body", of: (payload) => payload.bytes };

/** Builds the scheme that nearly every vendor uses: a header with a keyed hash of a text that contains the body. */
export function signature(spec: SignatureSpec): Scheme {
  const { hash = "sha256", encodings = ["hex"], key: format = "text", signs = "{body}" } = spec;
  const { timestampHeader, timestampPath, timestampUnit = "seconds" } = spec;
  const header = spec.header.toLowerCase();
  const template = parseTemplate(signs);
  const plainHash = template.includes("secret");
  const timed = Boolean(timestampHeader ?? timestampPath ?? spec.timestampPrefix);
  const timeIsSigned = template.includes("timestamp");
  const forms = [RAW_BYTES, ...(spec.forms ?? [])];
  const algorithm = (plainHash ? "" : "HMAC-") + hash.toUpperCase();

  function digest(request: InboundRequest, key: Key, body: Buffer, timestamp: string | undefined): Buffer | undefined {
    const secret = keyBytes(key, format);
    const pieces = secret && fillTemplate(template, request, { body, secret, timestamp });
    if (!pieces) return undefined;
    const hasher = plainHash ? createHash(hash) : createHmac(hash, secret);
    for (const piece of pieces) hasher.update(piece);
    return hasher.digest();
  }

  function timestampOf({ headers, payload }: InboundRequest): string | undefined {
    if (timestampHeader) return headerOf(headers, timestampHeader);
    return timestampPath && textAt(payload.value, timestampPath);
  }

  function checkTimestamp(
    timestamp: string | undefined,
    receivedAt: Date,
    tolerance: number,
  ): SignatureResult | undefined {
    if (!timed || (tolerance === 0 && !timeIsSigned)) return undefined;
    const seconds = readTimestamp(timestamp, timestampUnit);
    // A signed timestamp must be well-formed even when the check is off. Otherwise an attacker could move the start of
    // the body into the timestamp and keep the signature valid.
    if (seconds === undefined) return refused("timestamp_out_of_range");
    const skewSeconds = unixSeconds(receivedAt) - seconds;
    if (tolerance === 0 || Math.abs(skewSeconds) <= tolerance) return undefined;
    return { ok: false, reason: "timestamp_out_of_range", skewSeconds };
  }

  return {
    summary: summaryOf(spec, algorithm),
    headers: [header],
    toleranceSeconds: timed ? (spec.toleranceSeconds ?? FIVE_MINUTES) : null,
    secretProblem: (secret) => keyProblem(secret, format),

    verify(request, keys, tolerance) {
      const value = headerOf(request.headers, header);
      if (value === undefined) return refused("signature_missing");
      const parts = readParts(value, spec);
      const timestamp = timestampOf(request) ?? parts.timestamp;
      const offered = parts.signatures.flatMap((text) => encodings.flatMap((as) => decodeStrictly(text, as) ?? []));
      if (offered.length === 0 || keys.length === 0) return refused("signature_invalid");
      for (const form of forms) {
        const signedBody = form.of(request.payload);
        if (!signedBody) continue;
        for (const key of keys) {
          const expected = digest(request, key, signedBody, timestamp);
          if (!expected || !includesDigest(offered, expected)) continue;
          const method = `${algorithm} of the ${form.name}, in ${spec.header}`;
          return (
            checkTimestamp(timestamp, request.receivedAt, tolerance) ?? { ok: true, keyId: key.id, method, signedBody }
          );
        }
      }
      return refused("signature_invalid");
    },

    sign(request, key) {
      const timestamp = writeTimestamp(request.receivedAt, timestampUnit);
      const time = timestampHeader ? { [timestampHeader.toLowerCase()]: timestamp } : {};
      const body = spec.usualForm?.of(request.payload) ?? request.payload.bytes;
      const signed = digest({ ...request, headers: { ...request.headers, ...time } }, key, body, timestamp);
      return signed ? { ...time, [header]: writeParts(signed.toString(encodings[0]), timestamp, spec) } : time;
    },
  };
}

function summaryOf(spec: SignatureSpec, algorithm: string): string {
  const { encodings = ["hex"], signs, forms = [], timestampHeader } = spec;
  const value = writeParts(`<${encodings.join(" or ")}>`, "<time>", spec);
  const unsigned = signs?.includes("{timestamp}") ? "" : ", and is not signed";
  return [
    `\`${spec.header}: ${value}\`, the ${algorithm} of ${signs ? `\`${signs}\`` : "the body"}.`,
    forms.length > 0 &&
      `The signature may cover the body as sent, or as ${forms.map((form) => form.name).join(", or as ")}.`,
    timestampHeader && `The timestamp is in \`${timestampHeader}\`${unsigned}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The common layout `t=<timestamp>,v1=<signature>`, which signs the timestamp, a full stop and the body. */
export const TIMED_PARTS = { separator: ",", timestampPrefix: "t=", prefix: "v1=", signs: "{timestamp}.{body}" };
