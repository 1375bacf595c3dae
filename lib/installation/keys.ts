import { randomBytes } from "node:crypto";
import path from "node:path";
import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { readIfPresent, writePrivateFile } from "@/lib/base/files";
import type { Settings } from "@/lib/base/settings";
import { exclusively } from "./embedded/process-locks";

const keysSchema = z.object({
  encryptionKey: z.string().min(32),
  /** Replaced keys, which are used only to decrypt. */
  previousKeys: z.array(z.string()),
  authSecret: z.string().min(32),
});

export type Keys = z.output<typeof keysSchema>;

export const keysFile = (dataDir: string): string => path.join(dataDir, "keys.json");

const newKey = (): string => randomBytes(32).toString("base64");

export function writeKeys(file: string, keys: Keys): Keys {
  writePrivateFile(file, `${JSON.stringify(keys, null, 2)}\n`);
  return keys;
}

export function readKeys(file: string): Keys | undefined {
  const text = readIfPresent(file);
  try {
    return text === undefined ? undefined : keysSchema.parse(JSON.parse(text));
  } catch {
    throw new AppError("invalid_input", `${file} is damaged. Restore it from your backup of the keys.`);
  }
}

function generatedKeys(dataDir: string): Keys {
  const file = keysFile(dataDir);
  return readKeys(file) ?? writeKeys(file, { encryptionKey: newKey(), previousKeys: [], authSecret: newKey() });
}

/**
 * Returns the keys from the settings. Any that are not set come from DATA_DIR, where they are generated on first use.
 */
export async function loadKeys(settings: Settings): Promise<Keys> {
  const { DATA_DIR, ENCRYPTION_KEY, AUTH_SECRET, PREVIOUS_ENCRYPTION_KEYS } = settings;
  if (ENCRYPTION_KEY && AUTH_SECRET) {
    return { encryptionKey: ENCRYPTION_KEY, previousKeys: PREVIOUS_ENCRYPTION_KEYS, authSecret: AUTH_SECRET };
  }
  const generated = await exclusively(DATA_DIR, () => generatedKeys(DATA_DIR));
  return {
    encryptionKey: ENCRYPTION_KEY ?? generated.encryptionKey,
    previousKeys: [...PREVIOUS_ENCRYPTION_KEYS, ...(ENCRYPTION_KEY ? [] : generated.previousKeys)],
    authSecret: AUTH_SECRET ?? generated.authSecret,
  };
}

/**
 * Generates a new encryption key. The old key stays in the file, to decrypt older backups and the secrets that have not
 * been re-encrypted yet.
 */
export function replaceGeneratedKey(dataDir: string): Keys {
  const { encryptionKey, previousKeys, authSecret } = generatedKeys(dataDir);
  return writeKeys(keysFile(dataDir), {
    encryptionKey: newKey(),
    previousKeys: [encryptionKey, ...previousKeys],
    authSecret,
  });
}
