import { describe, expect, it } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { createKeyring } from "@/lib/crypto/keyring";
import { withConnection } from "@/lib/db/connect";
import { openInstallation } from "@/lib/installation";
import { keysFile, readKeys, replaceGeneratedKey } from "@/lib/installation/keys";
import { rotateKey } from "@/lib/installation/rotate-key";
import { listSealedColumns } from "@/lib/installation/schema-introspection";
import { queryFirstRow, temporaryFolder, KEY, OTHER_KEY } from "@/tests/support/installations";
import { firstSchemaDatabase } from "./first-schema";

/** Returns every encrypted value in the database, decrypted with `key` alone. */
const secretsIn = (url, key) =>
  withConnection(url, async (sql) => {
    const keyring = createKeyring(key);
    const found = {};
    for (const { table, column } of await listSealedColumns(sql)) {
      const rows = await sql`select ${sql(column)} as value from ${sql(table)} where ${sql(column)} is not null`;
      found[`${table}.${column}`] = rows.map(({ value }) => keyring.open(value)).sort();
    }
    return found;
  });

const rotating = (env) => readSettings({ ...env, ENCRYPTION_KEY: OTHER_KEY, PREVIOUS_ENCRYPTION_KEYS: KEY });

describe("rotating the key", () => {
  it("re-encrypts every secret, even in a table that is not in the schema, and retires the old key", async () => {
    const env = await firstSchemaDatabase();
    const sealed = createKeyring(KEY).seal("many");
    await queryFirstRow(
      env.DATABASE_URL,
      `create table later as select '${sealed}' as sealed_note from generate_series(1, 20000)`,
    );
    const before = await secretsIn(env.DATABASE_URL, KEY);

    expect((await rotateKey(rotating(env))).resealed).toBe(Object.values(before).flat().length);
    expect(await secretsIn(env.DATABASE_URL, OTHER_KEY)).toMatchObject(before);
    await openInstallation(readSettings({ ...env, ENCRYPTION_KEY: OTHER_KEY }));
    await expect(openInstallation(readSettings(env))).rejects.toThrow(/wrong encryption key/);
  });

  it("still requires the old key after an interruption, and finishes when run again", async () => {
    const env = await firstSchemaDatabase();
    const before = await secretsIn(env.DATABASE_URL, KEY);
    await queryFirstRow(env.DATABASE_URL, "create table late as select 'damaged' as sealed_note");
    await expect(rotateKey(rotating(env))).rejects.toThrow(/late\.sealed_note cannot be decrypted/);
    await expect(openInstallation(readSettings({ ...env, ENCRYPTION_KEY: OTHER_KEY }))).rejects.toThrow(/wrong/);

    await queryFirstRow(env.DATABASE_URL, "drop table late");
    const { resealed } = await rotateKey(rotating(env));
    expect(resealed).toBeGreaterThan(0);
    expect(resealed).toBeLessThan(Object.values(before).flat().length);
    expect(await secretsIn(env.DATABASE_URL, OTHER_KEY)).toMatchObject(before);
  });

  it("finishes with a generated key that was just replaced, and does not make a third", async () => {
    const settings = readSettings({ DATA_DIR: temporaryFolder() });
    await (await openInstallation(settings)).close();
    const replaced = replaceGeneratedKey(settings.DATA_DIR);
    expect((await rotateKey(settings)).keyId).toBe(createKeyring(replaced.encryptionKey).keyId);
    expect(readKeys(keysFile(settings.DATA_DIR))).toEqual(replaced);
  });

  it("says what to set when there is no new key", async () => {
    await expect(rotateKey(readSettings(await firstSchemaDatabase()))).rejects.toThrow(/PREVIOUS_ENCRYPTION_KEYS/);
  });
});
