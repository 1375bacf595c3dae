import { existsSync } from "node:fs";
import path from "node:path";
import { AppError } from "@/lib/base/errors";
import type { Settings } from "@/lib/base/settings";
import { createKeyring } from "@/lib/crypto/keyring";
import { withConnection } from "@/lib/db/connect";
import { checkHistory, readMigrations } from "@/lib/db/migrate";
import { requireDatabase, requireSoleUse, withServer } from "../database-server";
import { missingKeyId } from "../key-checks";
import { keysFile, readKeys, writeKeys, type Keys } from "../keys";
import { openBackup } from "./format";
import { loadBackup } from "./load";
import { writeBackup, type RowCounts } from "./write";

/**
 * Generated keys are saved in a separate file, so that the backup can be stored where its secrets must stay unreadable.
 */
const keysFileFor = (file: string): string => `${file}.keys`;

/** Writes a backup. It runs no migrations, so that a new release can back up a database before upgrading it. */
export async function backUp(settings: Settings, file: string, now = new Date()) {
  requireDatabase(settings);
  if (!existsSync(path.dirname(file))) throw new AppError("invalid_input", `There is no folder ${path.dirname(file)}.`);
  const rows = await withServer(settings, ({ url }) => withConnection(url, (sql) => writeBackup(sql, file, now)));
  const generated = settings.ENCRYPTION_KEY ? undefined : readKeys(keysFile(settings.DATA_DIR));
  if (generated) writeKeys(keysFileFor(file), generated);
  return { file, keysFile: generated ? keysFileFor(file) : null, rows };
}

/**
 * Returns the keys to write into DATA_DIR, or undefined if the current keys are enough. Throws when no available key
 * decrypts the backup's secrets.
 */
function keysToAdopt(settings: Settings, keyChecks: string[], savedFile: string): Keys | undefined {
  const lacksKey = (current: string, previous: string[]) =>
    missingKeyId(createKeyring(current, [...previous, ...settings.PREVIOUS_ENCRYPTION_KEYS]), keyChecks);
  const missingKeyError = (advice: string) =>
    new AppError(
      "invalid_input",
      `The backup's secrets are encrypted with a key that this installation does not have. ${advice}`,
    );

  if (settings.ENCRYPTION_KEY) {
    if (!lacksKey(settings.ENCRYPTION_KEY, [])) return undefined;
    throw missingKeyError("Set it as ENCRYPTION_KEY, or add it to PREVIOUS_ENCRYPTION_KEYS.");
  }
  const own = readKeys(keysFile(settings.DATA_DIR));
  if (own && !lacksKey(own.encryptionKey, own.previousKeys)) return undefined;
  const saved = readKeys(savedFile);
  if (!saved || lacksKey(saved.encryptionKey, saved.previousKeys)) {
    throw missingKeyError(
      `Put the backup's keys file at ${savedFile}, give its path with --keys, or set ENCRYPTION_KEY.`,
    );
  }
  // The installation's own keys are kept as previous keys, because another backup may need them.
  return { ...saved, previousKeys: [...saved.previousKeys, ...(own ? [own.encryptionKey, ...own.previousKeys] : [])] };
}

export interface Restored {
  createdAt: string;
  rows: RowCounts;
  /** The tables in the backup that were not restored, because they are not Hookyard's. */
  skipped: string[];
}

export async function restore(
  settings: Settings,
  file: string,
  { keys = keysFileFor(file), migrations = readMigrations() } = {},
): Promise<Restored> {
  const backup = await openBackup(file);
  try {
    const { header } = backup;
    checkHistory("The backup", header.migrations, migrations);
    const adopted = keysToAdopt(settings, header.canaries, keys);
    const rows = await withServer(settings, (server) => {
      requireSoleUse(server, "restoring");
      const adopt = () => {
        requireSoleUse(server, "restoring");
        if (adopted) writeKeys(keysFile(settings.DATA_DIR), adopted);
      };
      return withConnection(server.url, (sql) => loadBackup(sql, backup, migrations, adopt));
    });
    const skipped = header.tables.map((table) => table.name).filter((name) => !Object.hasOwn(rows, name));
    return { createdAt: header.createdAt, rows, skipped };
  } finally {
    await backup.close();
  }
}
