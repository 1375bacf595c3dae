import type { Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import type { Settings } from "@/lib/base/settings";
import { createKeyring, type Keyring } from "@/lib/crypto/keyring";
import { withConnection } from "@/lib/db/connect";
import { prepareDatabase } from ".";
import { requireDatabase, requireSoleUse, withServer } from "./database-server";
import { exclusively } from "./embedded/process-locks";
import { readKeyChecks, retireOtherKeys } from "./key-checks";
import { replaceGeneratedKey } from "./keys";
import { listSealedColumns } from "./schema-introspection";

/** Each transaction covers this many of a table's disk pages, so that its locks never hold up a running hub. */
const PAGES_PER_STEP = 64;

type Column = { table: string; column: string };

/**
 * Re-encrypts the values that still use an old key in `PAGES_PER_STEP` pages, starting at page `firstPage`. Rows are
 * addressed by physical location (`ctid`), which works for any table, and locked rows are skipped. Returns the count.
 */
function resealPages(sql: Sql, keyring: Keyring, { table, column }: Column, firstPage: number): Promise<number> {
  return sql.begin(async (tx) => {
    const rows = await tx<{ location: string; value: string }[]>`
      select ctid::text as location, ${tx(column)} as value from ${tx(table)}
      where ctid >= ${`(${firstPage},0)`}::tid and ctid < ${`(${firstPage + PAGES_PER_STEP},0)`}::tid
        and not starts_with(${tx(column)}, ${`${keyring.keyId}.`})
      for no key update skip locked`;
    if (rows.length === 0) return 0;
    const reseal = (value: string) => {
      try {
        return keyring.seal(keyring.open(value));
      } catch {
        throw new AppError(
          "conflict",
          `A value in ${table}.${column} cannot be decrypted with any configured key. The rotation has stopped, and the old keys are still needed.`,
        );
      }
    };
    const { count } = await tx`
      update ${tx(table)} set ${tx(column)} = resealed.value
      from unnest(${rows.map((row) => row.location)}::text[], ${rows.map((row) => reseal(row.value))}::text[]) as resealed(location, value)
      where ${tx(table)}.ctid = resealed.location::tid`;
    return count;
  });
}

/**
 * Re-encrypts a column. A running hub moves and locks rows, so this repeats until a query finds no value with an old
 * key.
 */
async function resealColumn(sql: Sql, keyring: Keyring, { table, column }: Column): Promise<number> {
  let resealed = 0;
  for (;;) {
    const [remaining] = await sql<{ pages: number }[]>`
      select (pg_relation_size(tableoid) / current_setting('block_size')::int)::int as pages
      from ${sql(table)} where not starts_with(${sql(column)}, ${`${keyring.keyId}.`}) limit 1`;
    if (!remaining) return resealed;
    const before = resealed;
    for (let page = 0; page < remaining.pages; page += PAGES_PER_STEP) {
      resealed += await resealPages(sql, keyring, { table, column }, page);
    }
    if (resealed === before) await sql`select pg_sleep(0.1)`;
  }
}

/**
 * Re-encrypts every secret with the current key, and then records that no other key is needed. If the key is a
 * generated one, it is replaced first, unless an earlier rotation was interrupted: that rotation is finished instead.
 */
export function rotateKey(settings: Settings): Promise<{ keyId: string; resealed: number }> {
  requireDatabase(settings);
  return withServer(settings, async (server) => {
    let keys = await prepareDatabase(settings, server.url);
    const unfinished = (await withConnection(server.url, readKeyChecks)).length > 1;
    if (!unfinished && settings.ENCRYPTION_KEY && settings.PREVIOUS_ENCRYPTION_KEYS.length === 0) {
      throw new AppError(
        "invalid_input",
        "There is no new key. Set it as ENCRYPTION_KEY and the old one as PREVIOUS_ENCRYPTION_KEYS, restart every hub, and run this again.",
      );
    }
    if (!unfinished && !settings.ENCRYPTION_KEY) {
      await exclusively(settings.DATA_DIR, () => {
        requireSoleUse(server, "replacing a generated key");
        replaceGeneratedKey(settings.DATA_DIR);
      });
      keys = await prepareDatabase(settings, server.url);
    }
    const keyring = createKeyring(keys.encryptionKey, keys.previousKeys);
    return withConnection(server.url, async (sql) => {
      let resealed = 0;
      for (const column of await listSealedColumns(sql)) resealed += await resealColumn(sql, keyring, column);
      await retireOtherKeys(sql, keyring);
      return { keyId: keyring.keyId, resealed };
    });
  });
}
