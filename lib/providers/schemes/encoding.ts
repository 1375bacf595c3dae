import { timingSafeEqual } from "node:crypto";

export const ENCODINGS = ["hex", "base64", "base64url"] as const;
export type Encoding = (typeof ENCODINGS)[number];

/**
 * Decodes the text, or returns undefined if it is not valid in this encoding. `Buffer.from` silently skips invalid
 * characters, so the bytes are encoded again and compared with the text.
 */
export function decodeStrictly(text: string, encoding: Encoding): Buffer | undefined {
  const bytes = Buffer.from(text, encoding);
  const again = bytes.toString(encoding);
  if (bytes.length === 0) return undefined;
  if (text === again || (encoding === "hex" && text.toLowerCase() === again)) return bytes;
  return encoding === "base64url" && text === again.padEnd(Math.ceil(again.length / 4) * 4, "=") ? bytes : undefined;
}

/**
 * Compares in constant time. The timing reveals only the length of `expected`, which the hash function fixes anyway.
 */
export function includesDigest(offered: readonly Buffer[], expected: Buffer): boolean {
  return offered.some((digest) => digest.length === expected.length && timingSafeEqual(digest, expected));
}
