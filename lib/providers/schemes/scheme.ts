import type { HeaderMap } from "@/lib/base/payload";
import type { InboundRequest, Key, SignatureFailure, SignatureResult } from "../types";

/** A way of signing requests. */
export interface Scheme {
  /** Tells users how requests are signed. */
  summary: string;
  /** The lower-case names of the headers that may carry the signature. */
  headers: string[];
  /** The default timestamp tolerance. Null if requests carry no timestamp, and 0 if the check is off by default. */
  toleranceSeconds: number | null;
  verify(request: InboundRequest, keys: readonly Key[], toleranceSeconds: number): SignatureResult;
  /** Returns the headers that the vendor would add to a request sent at `receivedAt`. Test events use it. */
  sign(request: InboundRequest, key: Key): HeaderMap;
  /** Returns a message for the user if the secret is not a usable key. */
  secretProblem?(secret: string): string | undefined;
}

export const refused = (reason: SignatureFailure): SignatureResult => ({ ok: false, reason });

const isMissing = (result: SignatureResult) => !result.ok && result.reason === "signature_missing";

function joined(first: Scheme, second: Scheme, summary: string, verify: Scheme["verify"]): Scheme {
  return { ...first, summary: `${first.summary} ${summary}`, headers: [...first.headers, ...second.headers], verify };
}

/** Uses the second scheme only if the first scheme's header is absent. Test events are signed with the first. */
export const orElse = (first: Scheme, second: Scheme, summary: string): Scheme =>
  joined(first, second, summary, (...input) => {
    const result = first.verify(...input);
    return isMissing(result) ? second.verify(...input) : result;
  });

/** Accepts a request that either scheme accepts. Test events are signed with the first. */
export const either = (first: Scheme, second: Scheme): Scheme =>
  joined(first, second, `Or ${second.summary}`, (...input) => {
    const result = first.verify(...input);
    const other = result.ok ? result : second.verify(...input);
    return isMissing(other) ? result : other;
  });
