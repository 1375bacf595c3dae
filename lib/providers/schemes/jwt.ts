import { createHash } from "node:crypto";
import { unixSeconds } from "@/lib/base/clock";
import { isJsonObject, parseJson, textAt, type JsonObject } from "@/lib/base/json";
import { headerOf } from "../headers";
import type { InboundRequest } from "../types";
import { algorithmOf } from "./algorithm";
import { decodeStrictly } from "./encoding";
import { refused, type Scheme } from "./scheme";
import { RAW_BYTES, type BodyForm } from "./signature";
import { timestampFailure } from "./timestamp";

/** Allows for a difference between the vendor's clock and ours when `exp` and `nbf` are checked. */
const CLOCK_LEEWAY_SECONDS = 60;

interface JwtSpec {
  header: string;
  /** Text before the token, such as "Bearer ". */
  prefix?: string;
  /** The URL of the vendor's key set. With it the token must be RS256, and without it HS256 under the secret. */
  keySetUrl?: string;
  /** The claims that the token must have. A list names the values that are accepted. */
  claims?(request: InboundRequest): Record<string, string | boolean | string[]>;
  /** The claim that holds the body's SHA-256 in hex. Without one the body is unsigned, and the token is a credential. */
  bodyHashClaim?: string;
  /** Other forms of the body that the hash may cover. */
  forms?: BodyForm[];
  /** The claim that says which of the connection's secrets signed the token. */
  labelClaim?: string;
  /** Set it if the token has `iat`. 0 leaves the check off by default. */
  toleranceSeconds?: number;
  /** Set it if the token must have `exp`: how long the token of a test event lasts. */
  lifetimeSeconds?: number;
}

const encode = (value: JsonObject) => Buffer.from(JSON.stringify(value)).toString("base64url");
const sha256 = (bytes: Buffer) => createHash("sha256").update(bytes).digest("hex");
const numberAt = (claims: JsonObject, name: string) => (typeof claims[name] === "number" ? claims[name] : undefined);

function parseToken(token: string) {
  const parts = token.split(".");
  const [head, claims] = parts.slice(0, 2).map((part) => parseJson(Buffer.from(part, "base64url").toString()));
  const signature = parts.length === 3 ? decodeStrictly(parts[2]!, "base64url") : undefined;
  if (!signature || !isJsonObject(head) || !isJsonObject(claims)) return undefined;
  return { head, claims, signature, signedText: `${parts[0]}.${parts[1]}` };
}

function expiryFailure(claims: JsonObject, receivedAt: Date, mustExpire: boolean) {
  const now = unixSeconds(receivedAt);
  const expiry = numberAt(claims, "exp") ?? (mustExpire ? -Infinity : Infinity);
  const start = numberAt(claims, "nbf") ?? -Infinity;
  const inForce = start - CLOCK_LEEWAY_SECONDS <= now && now <= expiry + CLOCK_LEEWAY_SECONDS;
  return inForce ? undefined : refused("timestamp_out_of_range");
}

/** Builds a scheme whose proof is a JSON Web Token. The algorithm is fixed by the provider, never by the token. */
export function jwt(spec: JwtSpec): Scheme {
  const { prefix = "", keySetUrl, bodyHashClaim, labelClaim, toleranceSeconds = null, lifetimeSeconds } = spec;
  const header = spec.header.toLowerCase();
  const alg = keySetUrl ? "RS256" : "HS256";

  function tokenOf({ headers }: InboundRequest) {
    const value = headerOf(headers, header) ?? "";
    const hasPrefix = value.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase();
    return hasPrefix ? parseToken(value.slice(prefix.length)) : undefined;
  }

  const locate = (request: InboundRequest) => ({ url: keySetUrl!, keyId: textAt(tokenOf(request)?.head, "kid") });
  const algorithm = algorithmOf(keySetUrl ? { publicKey: "rsa", fetchedFrom: { locate } } : {});

  const hasClaims = (request: InboundRequest, claims: JsonObject) =>
    Object.entries(spec.claims?.(request) ?? {}).every(([name, accepted]) =>
      [accepted].flat().some((value) => value === claims[name]),
    );

  function signedBodyOf({ payload }: InboundRequest, claims: JsonObject): Buffer | undefined {
    if (!bodyHashClaim) return payload.bytes;
    for (const form of [RAW_BYTES, ...(spec.forms ?? [])]) {
      const bytes = form.of(payload);
      if (bytes && sha256(bytes) === textAt(claims, bodyHashClaim)?.toLowerCase()) return bytes;
    }
    return undefined;
  }

  return {
    summary: [
      `\`${spec.header}: ${prefix}<JWT>\`, signed with ${alg}`,
      keySetUrl ? ` under a key from \`${keySetUrl}\`. ` : ". ",
      bodyHashClaim ? `Its claim \`${bodyHashClaim}\` is the body's SHA-256.` : "The body is not signed.",
    ].join(""),
    headers: [header],
    toleranceSeconds,
    ...(!bodyHashClaim && { leavesBodyUnsigned: true, secretHeaders: [header] }),
    ...algorithm.facts,

    verify(request, keys, tolerance) {
      if (headerOf(request.headers, header) === undefined) return refused("signature_missing");
      const token = tokenOf(request);
      if (token?.head.alg !== alg || !hasClaims(request, token.claims)) return refused("signature_invalid");
      const { claims } = token;
      const named = keys.filter(({ label }) => !labelClaim || label === null || label === claims[labelClaim]);
      const candidates = algorithm.candidates(request, named);
      if (!Array.isArray(candidates)) return candidates;
      const match = candidates.find((candidate) => candidate.verifies(() => [token.signedText], [token.signature]));
      const signedBody = match && signedBodyOf(request, claims);
      if (!signedBody) return refused("signature_invalid");
      const checksAge = toleranceSeconds !== null && tolerance > 0;
      const failure =
        (checksAge ? timestampFailure(numberAt(claims, "iat"), request.receivedAt, tolerance) : undefined) ??
        expiryFailure(claims, request.receivedAt, lifetimeSeconds !== undefined);
      const method = `${alg} JWT${bodyHashClaim ? " with the body's hash" : ""}, in ${spec.header}`;
      return failure ?? { ok: true, keyId: match.keyId, method, signedBody };
    },

    sign(request, key) {
      const now = unixSeconds(request.receivedAt);
      const claims: JsonObject = {};
      for (const [name, accepted] of Object.entries(spec.claims?.(request) ?? {})) {
        claims[name] = [accepted].flat()[0] ?? null;
      }
      if (toleranceSeconds !== null) claims.iat = now;
      if (lifetimeSeconds !== undefined) claims.exp = now + lifetimeSeconds;
      if (bodyHashClaim) claims[bodyHashClaim] = sha256(request.payload.bytes);
      if (labelClaim && key.label !== null) claims[labelClaim] = key.label;
      const text = `${encode({ alg, typ: "JWT", ...(keySetUrl && { kid: key.id }) })}.${encode(claims)}`;
      const signature = algorithm.sign(() => [text], key);
      return signature ? { [header]: `${prefix}${text}.${signature.toString("base64url")}` } : {};
    },
  };
}
