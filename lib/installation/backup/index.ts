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

/** Generated keys go in a file of their own, so that a backup can be stored where its secrets must not be readable. */
const keysBeside = (file: string): string => `${file}.keys`;

/** Migrates nothing, so that a new release can back up a database before it upgrades it. */
export async function backUp(settings: Settings, file: string, now = new Date()) {
  requireDatabase(settings);
  if (!existsSync(path.dirname(file))) throw new AppError("invalid_input", `There is no folder ${path.dirname(file)}.`);
  const rows = await withServer(settings, ({ url }) => withConnection(url, (sql) => writeBackup(sql, file, now)));
  const generated = settings.ENCRYPTION_KEY ? undefined : readKeys(keysFile(settings.DATA_DIR));
  if (generated) writeKeys(keysBeside(file), generated);
  return { file, keysFile: generated ? keysBeside(file) : null, rows };
}

/** The keys that DATA_DIR must be given, if any. Refuses when no key at hand opens the backup's secrets. */
function keysToAdopt(settings: Settings, canaries: string[], savedFile: string): Keys | undefined {
  const lacking = (current: string, previous: string[]) =>
    missingKeyId(createKeyring(current, [...previous, ...settings.PREVIOUS_ENCRYPTION_KEYS]), canaries);
  const refuse = (advice: string) =>
    new AppError("invalid_input", `The backup's secrets are sealed under a key that is not here. ${advice}`);

  if (settings.ENCRYPTION_KEY) {
    if (!lacking(settings.ENCRYPTION_KEY, [])) return undefined;
    throw refuse("Set it as ENCRYPTION_KEY, or add it to PREVIOUS_ENCRYPTION_KEYS.");
  }
  const own = readKeys(keysFile(settings.DATA_DIR));
  if (own && !lacking(own.encryptionKey, own.previousKeys)) return undefined;
  const saved = readKeys(savedFile);
  if (!saved || lacking(saved.encryptionKey, saved.previousKeys)) {
    throw refuse(`Put its keys at ${savedFile}, name them with --keys, or set ENCRYPTION_KEY.`);
  }
  // No key is ever thrown away: some other backup may need it.
  return { ...saved, previousKeys: [...saved.previousKeys, ...(own ? [own.encryptionKey, ...own.previousKeys] : [])] };
}

export interface Restored {
  createdAt: string;
  rows: RowCounts;
  /** Tables in the backup that are not Hookyard's. */
  skipped: string[];
}

export async function restore(
  settings: Settings,
  file: string,
  { keys = keysBeside(file), migrations = readMigrations() } = {},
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
