import { randomBytes } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { AppError } from "@/lib/base/errors";
import { makeFolder, readIfPresent, writePrivateFile } from "@/lib/base/files";
import { accountFor, canEnter } from "./account";

// The database's "home" is the folder that holds the cluster, its password and its log. It is DATA_DIR/postgres, unless
// the hub runs as root and PostgreSQL's user cannot enter DATA_DIR. It is then an external folder under this one.
const EXTERNAL_HOMES = "/var/lib/hookyard";

/**
 * Returns the mode for DATA_DIR and the home. Under root, PostgreSQL's user must be able to traverse them, so other
 * users may enter but not list them. The data inside has private modes of its own.
 */
export const dataFolderMode = (): number => (process.getuid?.() === 0 ? 0o711 : 0o700);

const pointerFile = (dataDir: string): string => path.join(dataDir, "postgres-location");

/** Returns the embedded database's home if it is outside DATA_DIR. */
export const externalHome = (dataDir: string): string | undefined => readIfPresent(pointerFile(dataDir))?.trim();

export const hasHome = (dataDir: string): boolean =>
  [pointerFile(dataDir), path.join(dataDir, "postgres")].some((file) => existsSync(file));

function createExternalHome(dataDir: string): string {
  const home = path.join(EXTERNAL_HOMES, randomBytes(6).toString("hex"));
  try {
    makeFolder(home, dataFolderMode());
  } catch {
    throw new AppError(
      "invalid_input",
      `PostgreSQL's user cannot enter ${dataDir}, and ${EXTERNAL_HOMES} cannot be written. Set DATA_DIR to a place where other users have execute (x) permission on every parent folder.`,
    );
  }
  writePrivateFile(path.join(home, "data-dir"), `${dataDir}\n`);
  writePrivateFile(pointerFile(dataDir), `${home}\n`);
  return home;
}

/** Returns the real path of the database's home, and creates it on the first start. */
export function findHome(dataDir: string): string {
  const external = externalHome(dataDir);
  if (external && !existsSync(external)) {
    throw new AppError(
      "invalid_input",
      `The database should be in ${external}, but that folder is missing. Restore it, or delete ${pointerFile(dataDir)} to start with an empty database.`,
    );
  }
  if (external) return realpathSync(external);
  const real = realpathSync(dataDir);
  const home = path.join(real, "postgres");
  if (!existsSync(home) && !canEnter(accountFor(), real)) return realpathSync(createExternalHome(dataDir));
  makeFolder(home, dataFolderMode());
  return home;
}
