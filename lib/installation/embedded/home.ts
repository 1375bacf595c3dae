import { randomBytes } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { AppError } from "@/lib/base/errors";
import { makeFolder, readIfPresent, writePrivateFile } from "@/lib/base/files";
import { accountFor, canEnter } from "./account";

const REACHABLE_FOLDER = "/var/lib/hookyard";

/** Others may pass through, as PostgreSQL's user must under root, but not list. All that is inside is private. */
export const passageMode = (): number => (process.getuid?.() === 0 ? 0o711 : 0o700);

const pointerFile = (dataDir: string): string => path.join(dataDir, "postgres-location");

/** Where the embedded database is, if that is not inside DATA_DIR. */
export const distantHome = (dataDir: string): string | undefined => readIfPresent(pointerFile(dataDir))?.trim();

export const hasHome = (dataDir: string): boolean =>
  [pointerFile(dataDir), path.join(dataDir, "postgres")].some((file) => existsSync(file));

function makeDistantHome(dataDir: string): string {
  const home = path.join(REACHABLE_FOLDER, randomBytes(6).toString("hex"));
  try {
    makeFolder(home, passageMode());
  } catch {
    throw new AppError(
      "invalid_input",
      `PostgreSQL's user cannot enter ${dataDir}, and ${REACHABLE_FOLDER} cannot be written. Set DATA_DIR to a folder that others can pass through.`,
    );
  }
  writePrivateFile(path.join(home, "data-dir"), `${dataDir}\n`);
  writePrivateFile(pointerFile(dataDir), `${home}\n`);
  return home;
}

/** The folder of the cluster, its password and its log: inside DATA_DIR unless PostgreSQL's user cannot get there. */
export function findHome(dataDir: string): string {
  const distant = distantHome(dataDir);
  if (distant && !existsSync(distant)) {
    throw new AppError(
      "invalid_input",
      `The database should be in ${distant}, which is gone. Put it back, or delete ${pointerFile(dataDir)} to start empty.`,
    );
  }
  if (distant) return realpathSync(distant);
  const real = realpathSync(dataDir);
  const home = path.join(real, "postgres");
  if (!existsSync(home) && !canEnter(accountFor(), real)) return realpathSync(makeDistantHome(dataDir));
  makeFolder(home, passageMode());
  return home;
}
