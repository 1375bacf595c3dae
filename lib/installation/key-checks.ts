import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import type { Keyring } from "@/lib/crypto/keyring";

/**
 * A key check is a known text, encrypted with a key and stored in the `installation` table under this prefix and the
 * key's id. Every key that may have encrypted a secret has one, until a rotation retires that key. A keyring that
 * decrypts all the key checks can therefore decrypt every secret.
 */
const PREFIX = "key:";

export async function readKeyChecks(sql: ISql): Promise<string[]> {
  const rows = await sql<{ value: string }[]>`select value from installation where starts_with(name, ${PREFIX})`;
  return rows.map((row) => row.value);
}

/** Returns the id of a key that one of `keyChecks` needs and the keyring lacks, if there is one. */
export function missingKeyId(keyring: Keyring, keyChecks: string[]): string | undefined {
  for (const keyCheck of keyChecks) {
    try {
      keyring.open(keyCheck);
    } catch {
      return keyCheck.split(".")[0];
    }
  }
  return undefined;
}

/** Throws if the keyring lacks a key that the database needs. Otherwise records that its current key is now in use. */
export async function registerKeyring(sql: Sql, keyring: Keyring, keySource: string): Promise<void> {
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(hashtext('hookyard keys'))`;
    const missing = missingKeyId(keyring, await readKeyChecks(tx));
    if (missing) {
      throw new AppError(
        "invalid_input",
        `${keySource} is the wrong encryption key: the database's secrets are encrypted with key ${missing}, and this is key ${keyring.keyId}. Use that key, or add it to PREVIOUS_ENCRYPTION_KEYS.`,
      );
    }
    await tx`
      insert into installation (name, value) values (${PREFIX + keyring.keyId}, ${keyring.seal("canary")})
      on conflict do nothing`;
  });
}

export async function retireOtherKeys(sql: Sql, keyring: Keyring): Promise<void> {
  await sql`delete from installation where starts_with(name, ${PREFIX}) and name <> ${PREFIX + keyring.keyId}`;
}
