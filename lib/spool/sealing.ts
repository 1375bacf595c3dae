import { deserialize, serialize } from "node:v8";
import type { Keyring } from "@/lib/crypto/keyring";

/** Encrypts plain data for the disk. V8's format keeps buffers and dates, and later versions of Node can read it. */
export const sealData = (keyring: Keyring, data: unknown): Buffer => keyring.sealBytes(serialize(data));

export const openData = <T>(keyring: Keyring, sealed: Buffer): T => deserialize(keyring.openBytes(sealed)) as T;

/**
 * Re-encrypts, in place, every field whose name starts with `sealed` and that is under an earlier key. A key rotation
 * does that in the database, and cannot reach what is in the spool.
 */
export function resealFields(keyring: Keyring, data: unknown): void {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return;
  const fields = data as Record<string, unknown>;
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value !== "string") resealFields(keyring, value);
    else if (name.startsWith("sealed") && !value.startsWith(`${keyring.keyId}.`)) {
      try {
        fields[name] = keyring.seal(keyring.open(value));
      } catch {
        // This is a user's own text under such a name, for example a header.
      }
    }
  }
}
