import type { Key } from "../types";
import { decodeStrictly } from "./encoding";

/** How a secret's text becomes the key's bytes. */
export const KEY_FORMATS = ["text", "nfkd", "base64", "hex"] as const;
export type KeyFormat = (typeof KEY_FORMATS)[number];

function fromBase64(secret: string): Buffer | undefined {
  const text = secret.replace(/^whsec_/, "");
  const bytes = /^[\w+/-]+={0,2}$/.test(text) ? Buffer.from(text, "base64") : undefined;
  return bytes?.length ? bytes : undefined;
}

const DERIVE: Record<KeyFormat, (secret: string) => Buffer | undefined> = {
  text: (secret) => Buffer.from(secret),
  nfkd: (secret) => Buffer.from(secret.normalize("NFKD")),
  base64: fromBase64,
  hex: (secret) => decodeStrictly(secret, "hex"),
};

const PROBLEMS: Partial<Record<KeyFormat, string>> = {
  base64: "The secret must be base64, with or without whsec_ before it. Copy it again from the sender.",
  hex: "The secret must be an even number of hex digits. Copy it again from the sender.",
};

export const keyProblem = (secret: string, format: KeyFormat): string | undefined =>
  DERIVE[format](secret) ? undefined : PROBLEMS[format];

/** Caches derived keys. It is a WeakMap so that the bytes are garbage-collected along with their secret. */
const derived = new WeakMap<Key, { secret: string; format: KeyFormat; bytes: Buffer | undefined }>();

/**
 * Returns the signing key for a secret. Returns undefined if the secret cannot be decoded, or is empty, since anyone
 * could sign with an empty key.
 */
export function keyBytes(key: Key, format: KeyFormat): Buffer | undefined {
  let known = derived.get(key);
  if (known?.secret !== key.secret || known.format !== format) {
    known = { secret: key.secret, format, bytes: key.secret === "" ? undefined : DERIVE[format](key.secret) };
    derived.set(key, known);
  }
  return known.bytes;
}
