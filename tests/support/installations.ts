import { onTestFinished } from "vitest";
import { withConnection } from "@/lib/db/connect";
import { createDatabase } from "@/tests/support/database";
import { removeFolder, scratchFolder } from "@/tests/support/postgres";

export const KEY = "first-key-".repeat(4);
export const OTHER_KEY = "other-key-".repeat(4);

/** Creates a temporary folder that is removed when the test ends. */
export function temporaryFolder() {
  const created = scratchFolder();
  onTestFinished(() => removeFolder(created));
  return created;
}

/**
 * Creates an external database and returns its settings. It is already migrated, unless CREATE DATABASE `options` are
 * given.
 */
export async function externalDatabase(options?) {
  const database = await createDatabase(options);
  onTestFinished(database.drop);
  return { DATABASE_URL: database.url, ENCRYPTION_KEY: KEY, AUTH_SECRET: KEY };
}

export const queryFirstRow = (url, query) => withConnection(url, async (sql) => (await sql.unsafe(query))[0]);
