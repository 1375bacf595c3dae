import type { HeaderMap } from "@/lib/base/payload";
import type { InboundRequest, Key, SignatureFailure, SignatureResult } from "../types";
import type { PublicKeyType } from "./public-keys";

/** A way in which a vendor proves that a request is its own. */
export interface Scheme {
  /** Tells users how requests are signed. */
  summary: string;
  /** The lower-case names of the headers that may carry the signature. Empty if it is in the body or the query. */
  headers: string[];
  /** The default timestamp tolerance. Null if requests carry no timestamp, and 0 if the check is off by default. */
  toleranceSeconds: number | null;
  /** True if the proof leaves some or all of the body unsigned, as a token does. */
  leavesBodyUnsigned?: boolean;
  /** The lower-case names of headers whose value would pass again with another body. They are never stored or shown. */
  secretHeaders?: string[];
  /** Set if the vendor signs with a private key. The public one is either the connection's secret or fetched. */
  publicKey?: { type: PublicKeyType; fetched: boolean };
  /** True if the secret comes as the password of Basic auth. */
  usesBasicAuth?: boolean;
  /** True if requests can be verified on a connection that has no secret. */
  needsNoSecret?: boolean;
  verify(request: InboundRequest, keys: readonly Key[], toleranceSeconds: number): SignatureResult;
  /** Returns the headers that the vendor would add to a request sent at `receivedAt`. Test events use it. */
  sign(request: InboundRequest, key: Key): HeaderMap;
  /** For a proof that is in the body: returns the body with the proof added. It is called before `sign`. */
  signBody?(request: InboundRequest, key: Key): Buffer;
  /** Returns a message for the user if the secret is not a usable key. */
  secretProblem?(secret: string): string | undefined;
}

export const refused = (reason: SignatureFailure): SignatureResult => ({ ok: false, reason });

const isMissing = (result: SignatureResult) => !result.ok && result.reason === "signature_missing";

function joined(first: Scheme, second: Scheme, summary: string, verify: Scheme["verify"]): Scheme {
  return {
    ...first,
    summary: `${first.summary} ${summary}`.trim(),
    headers: [...new Set([...first.headers, ...second.headers])],
    secretHeaders: [...(first.secretHeaders ?? []), ...(second.secretHeaders ?? [])],
    verify,
  };
}

/** Uses the second scheme only if the first scheme's proof is absent. Test events are signed with the first. */
export const orElse = (first: Scheme, second: Scheme, summary = `Or else: ${second.summary}`): Scheme =>
  joined(first, second, summary, (...input) => {
    const result = first.verify(...input);
    return isMissing(result) ? second.verify(...input) : result;
  });

/** Accepts a request that either scheme accepts. Test events are signed with the first. */
export const either = (first: Scheme, second: Scheme, summary = `Or ${second.summary}`): Scheme =>
  joined(first, second, summary, (...input) => {
    const result = first.verify(...input);
    const other = result.ok ? result : second.verify(...input);
    return isMissing(other) ? result : other;
  });

/**
 * Requires a signature that proves the vendor, and a token (the connection's secret) that proves the account. The token
 * is checked first, so that a stranger's request causes no key to be fetched.
 */
export const withToken = (signed: Scheme, token: Scheme): Scheme => ({
  ...joined(signed, token, `Also: ${token.summary}`, (request, keys, tolerance) => {
    const account = token.verify(request, keys, tolerance);
    if (!account.ok) return account;
    const vendor = signed.verify(request, [], tolerance);
    return vendor.ok ? { ...vendor, keyId: account.keyId, method: `${vendor.method}; ${account.method}` } : vendor;
  }),
  needsNoSecret: false,
  secretProblem: token.secretProblem,
  sign: (request, key) => ({ ...signed.sign(request, key), ...token.sign(request, key) }),
});

/**
 * Adds a condition that a signed request must meet, such as naming the user's own account. It is checked before the
 * signature, so that no key is fetched for a request that would be rejected anyway.
 */
export const onlyIf = (scheme: Scheme, holds: (request: InboundRequest) => boolean): Scheme => ({
  ...scheme,
  verify(request, keys, tolerance) {
    if (holds(request)) return scheme.verify(request, keys, tolerance);
    const withoutKeys = scheme.verify({ ...request, vendorKeys: [] }, [], tolerance);
    return isMissing(withoutKeys) ? withoutKeys : refused("signature_invalid");
  },
});
