import type { HeaderMap } from "@/lib/base/payload";
import type { InboundRequest, Key, SignatureFailure, SignatureResult } from "../types";

/** A way of signing requests. */
export interface Scheme {
  /** How it signs, in words. */
  summary: string;
  /** In lower case. Any one of them may carry the signature. */
  headers: string[];
  /** The default. Null where requests carry no time, and 0 where it is not checked unless a connection asks. */
  toleranceSeconds: number | null;
  verify(request: InboundRequest, keys: readonly Key[], toleranceSeconds: number): SignatureResult;
  /** The headers that the vendor would add to a request made at `receivedAt`. */
  sign(request: InboundRequest, key: Key): HeaderMap;
  /** Why a secret cannot be a key. */
  secretProblem?(secret: string): string | undefined;
}

export const refused = (reason: SignatureFailure): SignatureResult => ({ ok: false, reason });

const isMissing = (verdict: SignatureResult) => !verdict.ok && verdict.reason === "signature_missing";

function joined(first: Scheme, second: Scheme, summary: string, verify: Scheme["verify"]): Scheme {
  return { ...first, summary: `${first.summary} ${summary}`, headers: [...first.headers, ...second.headers], verify };
}

/** The second scheme counts only where the first one's header is absent. Samples are signed by the first. */
export const orElse = (first: Scheme, second: Scheme, summary: string): Scheme =>
  joined(first, second, summary, (...input) => {
    const verdict = first.verify(...input);
    return isMissing(verdict) ? second.verify(...input) : verdict;
  });

/** Passes what either scheme passes. Samples are signed by the first. */
export const either = (first: Scheme, second: Scheme): Scheme =>
  joined(first, second, `Or ${second.summary}`, (...input) => {
    const verdict = first.verify(...input);
    const other = verdict.ok ? verdict : second.verify(...input);
    return isMissing(other) ? verdict : other;
  });
