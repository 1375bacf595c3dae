import { onTestFinished } from "vitest";
import { withConnection } from "@/lib/db/connect";
import { createDatabase } from "@/tests/support/database";
import { removeFolder, scratchFolder } from "@/tests/support/postgres";

export const KEY = "first-key-".repeat(4);
export const OTHER_KEY = "other-key-".repeat(4);

export function folder() {
  const made = scratchFolder();
  onTestFinished(() => removeFolder(made));
  return made;
}

/** The settings for a new outside database: migrated, unless `options` for CREATE DATABASE say otherwise. */
export async function outside(options?) {
  const database = await createDatabase(options);
  onTestFinished(database.drop);
  return { DATABASE_URL: database.url, ENCRYPTION_KEY: KEY, AUTH_SECRET: KEY };
}

export const ask = (url, query) => withConnection(url, async (sql) => (await sql.unsafe(query))[0]);
