import { createHash } from "node:crypto";
import type { CustomOptions } from "../custom-options";
import { HASHES } from "../schemes/algorithm";
import { decodeStrictly, ENCODINGS } from "../schemes/encoding";

/** Something in a header that has the length and encoding of a digest, with the options that would read it. */
export interface OfferedSignature {
  layout: Pick<CustomOptions, "header" | "separator" | "signatureKey" | "prefix" | "encoding" | "hash">;
  digest: Buffer;
  /** The header's other `key=value` parts, among which a timestamp may be. */
  otherParts: [key: string, value: string][];
}

const MAX_HEADER_LENGTH = 2000;
const MAX_PARTS = 8;
const MAX_OFFERED = 8;
/** A space comes before a semicolon, because Standard Webhooks has a comma in its prefix and a space between signatures. */
const SEPARATORS = [",", " ", ";", "&", "|"];

/** A prefix ends with a mark that sets it off from the signature, as in `sha256=`, `v1,` or `HMAC `. */
const PREFIX = /^$|^[\w-]{1,40}[=,:. ] ?$/;
const KEY_AND_VALUE = /^([\w-]{1,40})=(.+)$/;

/** The lengths that each hash's digest has as text, with or without padding. */
const DIGEST_FORMS = HASHES.flatMap((hash) => {
  const digest = createHash(hash).digest();
  return ENCODINGS.flatMap((encoding) => {
    const lengths = new Set([encoding, encoding === "hex" ? encoding : "base64"] as const).values();
    return Array.from(lengths, (as) => ({ hash, encoding, bytes: digest.length, length: digest.toString(as).length }));
  });
});

function* signaturesIn(header: string, value: string, separator: string): Generator<OfferedSignature> {
  const parts = value.split(separator, MAX_PARTS).map((part) => part.trim());
  for (const part of parts) {
    const otherParts = parts.flatMap((other): [string, string][] => {
      const [, key, text] = (other !== part && KEY_AND_VALUE.exec(other)) || [];
      return key && text ? [[key, text]] : [];
    });
    for (const { hash, encoding, bytes, length } of DIGEST_FORMS) {
      const before = part.slice(0, -length);
      const digest = part.length >= length && PREFIX.test(before) && decodeStrictly(part.slice(-length), encoding);
      if (!digest || digest.length !== bytes) continue;
      const signatureKey = otherParts.length > 0 && /^[\w-]+=$/.test(before) ? before.slice(0, -1) : "";
      const prefix = signatureKey ? "" : before;
      yield { layout: { header, separator, signatureKey, prefix, encoding, hash }, digest, otherParts };
    }
  }
}

/** Of several readings of one digest, the best explains the most of its header. */
const explained = ({ layout, otherParts }: OfferedSignature): number => 100 * otherParts.length + layout.prefix.length;

/** Returns what could be a signature among these headers, those with a telling name first. */
export function offeredSignatures(headers: Record<string, string>): OfferedSignature[] {
  const best = new Map<string, OfferedSignature>();
  for (const [header, value] of Object.entries(headers)) {
    if (value.length > MAX_HEADER_LENGTH) continue;
    for (const offered of SEPARATORS.flatMap((separator) => [...signaturesIn(header, value, separator)])) {
      const key = `${header} ${offered.digest.toString("hex")}`;
      const known = best.get(key);
      if (!known || explained(offered) > explained(known)) best.set(key, offered);
    }
  }
  const isTelling = ({ layout }: OfferedSignature) => Number(/sig|hmac|hash|digest|auth/.test(layout.header));
  return [...best.values()].sort((a, b) => isTelling(b) - isTelling(a)).slice(0, MAX_OFFERED);
}
