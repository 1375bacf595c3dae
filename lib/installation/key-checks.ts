import type { ISql, Sql } from "postgres";
import { AppError } from "@/lib/base/errors";
import type { Keyring } from "@/lib/crypto/keyring";

/** Each key that may have sealed something leaves one sealed value in `installation`, until a rotation retires it. */
const PREFIX = "key:";

export async function readKeyChecks(sql: ISql): Promise<string[]> {
  const rows = await sql<{ value: string }[]>`select value from installation where starts_with(name, ${PREFIX})`;
  return rows.map((row) => row.value);
}

/** The id of a key that sealed one of `canaries` and is not on the ring. */
export function missingKeyId(keyring: Keyring, canaries: string[]): string | undefined {
  for (const canary of canaries) {
    try {
      keyring.open(canary);
    } catch {
      return canary.split(".")[0];
    }
  }
  return undefined;
}

/** Refuses a ring that cannot open all that is in the database, and records that its own key is now in use. */
export async function registerKeyring(sql: Sql, keyring: Keyring, keySource: string): Promise<void> {
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(hashtext('hookyard keys'))`;
    const missing = missingKeyId(keyring, await readKeyChecks(tx));
    if (missing) {
      throw new AppError(
        "invalid_input",
        `${keySource} is the wrong encryption key: the database's secrets are sealed under key ${missing}, and this is key ${keyring.keyId}. Use that key, or add it to PREVIOUS_ENCRYPTION_KEYS.`,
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
