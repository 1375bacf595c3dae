import type { Json } from "@/lib/base/json";
import { hasRepeatedKey } from "../json-text";
import type { InboundRequest } from "../types";
import { algorithmOf, type AlgorithmSpec, type SignedText } from "./algorithm";
import { decodeStrictly, type Encoding } from "./encoding";
import { refused, type Scheme } from "./scheme";
import { readTimestamp, timestampFailure, type TimeUnit } from "./timestamp";

/** Some fields of a request, joined as the vendor joins them, with the signatures that are offered for them. */
export interface SignedPart {
  text: string;
  /** Any one may match. */
  signatures: (string | undefined)[];
  /** The timestamp among the signed fields, if the scheme has `toleranceSeconds`. */
  timestamp?: string;
}

interface SignedFieldsSpec extends AlgorithmSpec {
  summary: string;
  /** What the signature covers, in a few words for the event's page. */
  covers: string;
  encoding?: Encoding;
  timestampUnit?: TimeUnit;
  /** Leave it out if no timestamp is signed. */
  toleranceSeconds?: number;
  /** True if the signature covers nothing of the event, so that it must be accepted with one body only. */
  singleUse?: boolean;
  /** Returns the signed parts of a request: one, or one for each item of a batch. Every part must pass. */
  read(request: InboundRequest): SignedPart[];
  /** Returns the body of a test event with its signatures in place. A string is sent unchanged. */
  write(request: InboundRequest, sign: (text: string) => string): Json;
}

/** Builds a scheme whose signature is among the request's fields, and covers only some of them. */
export function signedFields(spec: SignedFieldsSpec): Scheme {
  const { encoding = "hex", timestampUnit = "seconds", toleranceSeconds = null } = spec;
  const algorithm = algorithmOf(spec);
  const signedText =
    (text: string): SignedText =>
    (secret) =>
      spec.plainHash ? [text, secret] : [text];
  const decode = ({ signatures }: SignedPart) =>
    signatures.flatMap((text) => (text === undefined ? undefined : decodeStrictly(text, encoding)) ?? []);

  return {
    summary: spec.summary,
    headers: [],
    toleranceSeconds,
    leavesBodyUnsigned: true,
    ...algorithm.facts,

    verify(request, keys, tolerance) {
      const { payload, receivedAt } = request;
      const parts = spec.read(request);
      const [first] = parts;
      if (!first || !parts.some(({ signatures }) => signatures.some(Boolean))) return refused("signature_missing");
      const candidates = algorithm.candidates(request, keys);
      if (!Array.isArray(candidates)) return candidates;
      const match = candidates.find((key) => parts.every((part) => key.verifies(signedText(part.text), decode(part))));
      // If a field occurs twice, a destination might read the value that was not checked.
      if (!match || hasRepeatedKey(payload)) return refused("signature_invalid");
      for (const { timestamp } of toleranceSeconds === null ? [] : parts) {
        const failure = timestampFailure(readTimestamp(timestamp, timestampUnit), receivedAt, tolerance);
        if (failure) return failure;
      }
      const method = `${algorithm.name} of ${spec.covers}`;
      const singleUse = spec.singleUse ? first.text : undefined;
      return { ok: true, keyId: match.keyId, method, signedBody: payload.bytes, singleUse };
    },

    sign: () => ({}),
    signBody(request, key) {
      const body = spec.write(request, (text) => algorithm.sign(signedText(text), key)?.toString(encoding) ?? "");
      return Buffer.from(typeof body === "string" ? body : JSON.stringify(body));
    },
  };
}
