import { readFileSync } from "node:fs";
import path from "node:path";
import { withConnection } from "@/lib/db/connect";
import { migrate, readMigrations } from "@/lib/db/migrate";
import { listSequences, listTables } from "@/lib/installation/schema-introspection";
import { externalDatabase } from "@/tests/support/installations";

/**
 * The rows that a hub on the first schema wrote, by table, in an order that the foreign keys allow. Never change the
 * file to suit a later schema: it represents existing installations. Its secrets are encrypted with `KEY`.
 */
export const FROZEN = JSON.parse(readFileSync(path.join(import.meta.dirname, "first-schema.json"), "utf8"));

/** Creates a database with only the first migration and the frozen rows, and returns its settings. */
export async function firstSchemaDatabase() {
  const env = await externalDatabase("");
  await withConnection(env.DATABASE_URL, async (sql) => {
    await migrate(sql, readMigrations().slice(0, 1));
    for (const [table, rows] of Object.entries(FROZEN.tables)) {
      const columns = Object.keys(rows[0]).map((name) => `"${name}"`);
      await sql.unsafe(
        `insert into ${table} (${columns}) select ${columns} from json_populate_recordset(null::${table}, $1::text::json)`,
        [JSON.stringify(rows)],
      );
    }
    for (const { name } of await listSequences(sql)) await sql`select setval(${name}::regclass, 100)`;
  });
  return env;
}

/** Returns each table's row count and a hash of its rows. */
export const everyRow = (url) =>
  withConnection(url, async (sql) => {
    const found = {};
    for (const { name } of await listTables(sql)) {
      [found[name]] = await sql`
        select count(*)::int, md5(string_agg(md5(each::text), '' order by md5(each::text))) from ${sql(name)} as each`;
    }
    return found;
  });
