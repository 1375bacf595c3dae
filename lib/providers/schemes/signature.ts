import { createHash } from "node:crypto";
import { textAt } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";
import { headerOf } from "../headers";
import type { InboundRequest } from "../types";
import { algorithmOf, type AlgorithmSpec, type SignedText } from "./algorithm";
import { decodeStrictly, type Encoding } from "./encoding";
import { readParts, writeParts, type Layout } from "./layout";
import { refused, type Scheme } from "./scheme";
import { fillTemplate, parseTemplate, type Filling } from "./template";
import { FIVE_MINUTES, readTimestamp, timestampFailure, writeTimestamp, type TimeUnit } from "./timestamp";

/** A serialisation of the body that a vendor may have signed instead of the bytes that it sent. */
export interface BodyForm {
  name: string;
  /** Returns the body in this form, or undefined if the form would lose some of the body's content. */
  of(payload: Payload): Buffer | undefined;
}

/** The defaults are what most vendors use: an HMAC-SHA256 of the body, in hex, with the secret's text as the key. */
interface SignatureSpec extends Layout, Omit<AlgorithmSpec, "plainHash" | "signsSecret"> {
  header: string;
  /** Further headers that may hold a signature in the same layout. Any one may match. */
  alsoIn?: string[];
  encodings?: [Encoding, ...Encoding[]];
  /**
   * A template of the signed text. If it contains `{secret}` and there is no public key, the signature is a plain hash
   * and not an HMAC.
   */
  signs?: string;
  /** Builds a signed text that no template can express. `signs` then only describes it. */
  text?(request: InboundRequest, filling: Filling): ReturnType<SignedText>;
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

export const RAW_BYTES: BodyForm = { name: "body", of: (payload) => payload.bytes };

/** Builds the scheme that nearly every vendor uses: a header with a signature of a text that contains the body. */
export function signature(spec: SignatureSpec): Scheme {
  const { encodings = ["hex"], signs = "{body}", timestampHeader, timestampPath, timestampUnit = "seconds" } = spec;
  const header = spec.header.toLowerCase();
  const headers = [header, ...(spec.alsoIn ?? []).map((name) => name.toLowerCase())];
  const template = parseTemplate(signs);
  const signsSecret = template.includes("secret");
  const algorithm = algorithmOf({ ...spec, plainHash: signsSecret, signsSecret });
  const timed = Boolean(timestampHeader ?? timestampPath ?? spec.timestampPrefix);
  const timeIsSigned = template.includes("timestamp");
  const leavesBodyUnsigned = !template.includes("body") && !spec.text;
  const forms = [RAW_BYTES, ...(spec.forms ?? [])];
  const fill = spec.text ?? ((request: InboundRequest, filling: Filling) => fillTemplate(template, request, filling));

  // The length of a signature that was made with a private key depends on that key.
  const digestLength = algorithm.facts.publicKey ? undefined : createHash(spec.hash ?? "sha256").digest().length;
  const hasRightLength = ({ length }: Buffer) => length === (digestLength ?? length);

  function timestampOf({ headers, payload }: InboundRequest): string | undefined {
    if (timestampHeader) return headerOf(headers, timestampHeader);
    return timestampPath && textAt(payload.value, timestampPath);
  }

  return {
    summary: summaryOf(spec, algorithm.name),
    headers,
    toleranceSeconds: timed ? (spec.toleranceSeconds ?? FIVE_MINUTES) : null,
    ...(leavesBodyUnsigned && { leavesBodyUnsigned, secretHeaders: headers }),
    ...algorithm.facts,

    verify(request, keys, tolerance) {
      const values = headers.flatMap((name) => headerOf(request.headers, name) ?? []);
      if (values.length === 0) return refused("signature_missing");
      const parts = values.map((value) => readParts(value, spec));
      const offered = parts
        .flatMap(({ signatures }) => signatures)
        .flatMap((text) => encodings.flatMap((as) => decodeStrictly(text, as) ?? []));
      if (!offered.some(hasRightLength)) return { ok: false, reason: "signature_invalid", malformed: true };
      const candidates = algorithm.candidates(request, keys);
      if (!Array.isArray(candidates)) return candidates;
      if (candidates.length === 0) return refused("signature_invalid");
      const timestamp = timestampOf(request) ?? parts[0]?.timestamp;
      for (const form of forms) {
        const signedBody = form.of(request.payload);
        if (!signedBody) continue;
        const text: SignedText = (secret) => fill(request, { body: signedBody, secret, timestamp });
        const match = candidates.find((candidate) => candidate.verifies(text, offered));
        if (!match) continue;
        const failure =
          timed && (tolerance > 0 || timeIsSigned)
            ? timestampFailure(readTimestamp(timestamp, timestampUnit), request.receivedAt, tolerance)
            : undefined;
        const covered = leavesBodyUnsigned ? signs : `the ${form.name}`;
        const method = `${algorithm.name} of ${covered}, in ${spec.header}`;
        return failure ?? { ok: true, keyId: match.keyId, method, signedBody };
      }
      return refused("signature_invalid");
    },

    sign(request, key) {
      const timestamp = writeTimestamp(request.receivedAt, timestampUnit);
      const time = timestampHeader ? { [timestampHeader.toLowerCase()]: timestamp } : {};
      const body = spec.usualForm?.of(request.payload) ?? request.payload.bytes;
      const withTime = { ...request, headers: { ...request.headers, ...time } };
      const signed = algorithm.sign((secret) => fill(withTime, { body, secret, timestamp }), key);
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
    spec.timestampPath && `The timestamp is in the body's \`${spec.timestampPath}\`.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The common layout `t=<timestamp>,v1=<signature>`, which signs the timestamp, a full stop and the body. */
export const TIMED_PARTS = { separator: ",", timestampPrefix: "t=", prefix: "v1=", signs: "{timestamp}.{body}" };
