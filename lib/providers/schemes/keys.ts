import type { Key } from "../types";
import { decodeStrictly } from "./encoding";

/** How a secret's text becomes the key's bytes. */
export const KEY_FORMATS = ["text", "nfkd", "base64", "hex"] as const;
export type KeyFormat = (typeof KEY_FORMATS)[number];

/** One of the usual formats, or a vendor's own way to turn a secret into a key. */
export type KeyDerivation = KeyFormat | ((secret: string) => Buffer);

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

export const keyProblem = (secret: string, format: KeyDerivation): string | undefined =>
  typeof format === "function" || DERIVE[format](secret) ? undefined : PROBLEMS[format];

/** Caches derived keys. It is a WeakMap so that the bytes are garbage-collected along with their secret. */
const derived = new WeakMap<Key, { secret: string; format: KeyDerivation; bytes: Buffer | undefined }>();

/**
 * Returns the signing key for a secret. Returns undefined if the secret cannot be decoded, or is empty, since anyone
 * could sign with an empty key.
 */
export function keyBytes(key: Key, format: KeyDerivation): Buffer | undefined {
  let known = derived.get(key);
  if (known?.secret !== key.secret || known.format !== format) {
    const derive = typeof format === "function" ? format : DERIVE[format];
    known = { secret: key.secret, format, bytes: key.secret === "" ? undefined : derive(key.secret) };
    derived.set(key, known);
  }
  return known.bytes;
}

/**
 * Removes what often comes along when a secret is copied: invisible characters, quotes around it, and the `v1,` that
 * some Standard Webhooks senders show before it.
 */
export function withoutPastingDebris(secret: string): string {
  const visible = secret.replace(/\p{Default_Ignorable_Code_Point}/gu, "").trim();
  const unquoted = /^["'`“‘„].*["'`”’“]$/su.test(visible) ? visible.slice(1, -1).trim() : visible;
  return unquoted.replace(/^v1,\s*/, "");
}

const spellings = new WeakMap<Key, Key[]>();

/**
 * Returns the key without pasting debris and, if that differs, also as it was saved, because quotes can be a real part
 * of a secret that a user chose.
 */
export function spellingsOf(key: Key): Key[] {
  let known = spellings.get(key);
  if (!known) {
    const secret = withoutPastingDebris(key.secret);
    known = secret === key.secret || secret === "" ? [key] : [{ ...key, secret }, key];
    spellings.set(key, known);
  }
  return known;
}
