import type { Settings } from "@/lib/base/settings";
import { createKeyring } from "@/lib/crypto/keyring";
import { withConnection } from "@/lib/db/connect";
import { migrate } from "@/lib/db/migrate";
import { openServer } from "./database-server";
import { registerKeyring } from "./key-checks";
import { keysFile, loadKeys, type Keys } from "./keys";

export interface Installation {
  /** The URL may refer to a Unix socket, so open it with `connect` from lib/db/connect. */
  databaseUrl: string;
  encryptionKey: string;
  /** Keys that are used only to decrypt: PREVIOUS_ENCRYPTION_KEYS, and generated keys that have been replaced. */
  previousKeys?: string[];
  authSecret: string;
  /**
   * Set if the database was away at the start. It migrates the database and checks the keys, and must succeed before
   * anything else uses the database.
   */
  prepareDatabase?(): Promise<void>;
  /** Stops the embedded database, unless another process is using it. */
  close(): Promise<void>;
}

/** Migrates the database and returns the keys, after checking that they can decrypt every secret in it. */
export async function prepareDatabase(settings: Settings, databaseUrl: string): Promise<Keys> {
  const keys = await loadKeys(settings);
  const keySource = settings.ENCRYPTION_KEY ? "ENCRYPTION_KEY" : `The key in ${keysFile(settings.DATA_DIR)}`;
  await withConnection(databaseUrl, async (sql) => {
    await migrate(sql);
    await registerKeyring(sql, createKeyring(keys.encryptionKey, keys.previousKeys), keySource);
  });
  return keys;
}

/**
 * Sets up whatever is missing: the database, the keys and the migrations. Throws a one-line error if one is unusable.
 */
export async function openInstallation(settings: Settings): Promise<Installation> {
  const server = await openServer(settings);
  try {
    return { databaseUrl: server.url, ...(await prepareDatabase(settings, server.url)), close: server.close };
  } catch (error) {
    await server.close();
    throw error;
  }
}
