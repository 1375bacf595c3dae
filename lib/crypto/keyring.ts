import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from "node:crypto";

const IV_BYTES = 12;
const TAG_BYTES = 16;
const KEY_ID_LENGTH = 8;

/**
 * Encrypts secrets for storage. To "seal" is to encrypt and authenticate with AES-256-GCM, and to "open" is to verify
 * and decrypt. A sealed value has the form `keyId.base64url(iv, tag, ciphertext)`.
 */
export interface Keyring {
  /** The id of the current key, which `seal` uses. */
  readonly keyId: string;
  seal(text: string): string;
  /** Decrypts a sealed value. Throws if it was modified, or was sealed with a key that is not in this keyring. */
  open(sealed: string): string;
  /** Like `seal` and `open`, for files. The sealed form is the same parts as bytes, without the dot. */
  sealBytes(bytes: Buffer): Buffer;
  openBytes(sealed: Buffer): Buffer;
}

function deriveKey(setting: string): [id: string, key: Buffer] {
  const key = Buffer.from(hkdfSync("sha256", setting, "", "hookyard sealing", 32));
  return [createHash("sha256").update(key).digest("hex").slice(0, KEY_ID_LENGTH), key];
}

/** The `previous` keys are used only to decrypt, so that a key rotation can run while the hub serves requests. */
export function createKeyring(current: string, previous: readonly string[] = []): Keyring {
  const [keyId, sealingKey] = deriveKey(current);
  const keys = new Map([...previous.map(deriveKey), [keyId, sealingKey]]);

  function encrypt(plain: string | Buffer): Buffer {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv("aes-256-gcm", sealingKey, iv);
    const ciphertext = [cipher.update(plain), cipher.final()];
    return Buffer.concat([iv, cipher.getAuthTag(), ...ciphertext]);
  }

  function decrypt(id: string, bytes: Buffer): Buffer {
    const key = keys.get(id);
    if (!key)
      throw new Error(
        `A secret is encrypted with key ${id}, which is not ENCRYPTION_KEY or one of PREVIOUS_ENCRYPTION_KEYS.`,
      );
    const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]);
  }

  return {
    keyId,
    seal: (text) => `${keyId}.${encrypt(text).toString("base64url")}`,
    open(sealed) {
      const [id = "", encoded = ""] = sealed.split(".");
      return decrypt(id, Buffer.from(encoded, "base64url")).toString();
    },
    sealBytes: (bytes) => Buffer.concat([Buffer.from(keyId), encrypt(bytes)]),
    openBytes: (sealed) => decrypt(sealed.toString("latin1", 0, KEY_ID_LENGTH), sealed.subarray(KEY_ID_LENGTH)),
  };
}
