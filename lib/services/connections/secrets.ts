import { desc, eq, getTableColumns, gt, inArray, isNull, or, type SQL } from "drizzle-orm";
import { later, SECOND } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { sameSecret } from "@/lib/crypto/tokens";
import { connectionSecrets } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { Hub } from "../context";

/** A request with a wrong signature is hashed once for each valid secret, so their number is limited. */
const MAX_LIVE_SECRETS = 20;

/** This many expired secrets are stored, so that a rejection's hint can say that the vendor still signs with one. */
const MAX_EXPIRED_SECRETS = 5;

export type SecretRow = typeof connectionSecrets.$inferSelect;

export const isLive = (secret: Pick<SecretRow, "expiresAt">, at: Date): boolean =>
  secret.expiresAt === null || secret.expiresAt > at;

/** Loads the secrets of these connections, valid and expired, newest first. */
export const secretsOf = (db: TeamDb, connectionIds: string[]): Promise<SecretRow[]> =>
  db
    .select(
      getTableColumns(connectionSecrets),
      connectionSecrets,
      inArray(connectionSecrets.connectionId, connectionIds),
    )
    .orderBy(desc(connectionSecrets.id));

const expireNoLaterThan = (tx: TeamDb, at: Date, which: SQL) =>
  tx.update(
    connectionSecrets,
    { expiresAt: at },
    which,
    or(isNull(connectionSecrets.expiresAt), gt(connectionSecrets.expiresAt, at)),
  );

async function deleteOldestExpired(tx: TeamDb, connectionId: string, now: Date): Promise<void> {
  const surplus = (await secretsOf(tx, [connectionId]))
    .filter((secret) => !isLive(secret, now))
    .sort((a, b) => Number(b.expiresAt) - Number(a.expiresAt))
    .slice(MAX_EXPIRED_SECRETS)
    .map((secret) => secret.id);
  if (surplus.length > 0) await tx.delete(connectionSecrets, inArray(connectionSecrets.id, surplus));
}

/**
 * Expires one secret now, or all of a connection's if `secretId` is omitted. A secret that has already expired keeps
 * its expiry time.
 */
export async function endSecrets(tx: TeamDb, connectionId: string, now: Date, secretId?: string): Promise<void> {
  await expireNoLaterThan(
    tx,
    now,
    secretId ? eq(connectionSecrets.id, secretId) : eq(connectionSecrets.connectionId, connectionId),
  );
  await deleteOldestExpired(tx, connectionId, now);
}

/**
 * Saves a secret in place of those that have the same label, which stay valid for at most `keepSeconds`. It is
 * idempotent: saving the current secret again adds no row, so a script can send the same patch twice.
 */
export async function saveSecret(
  { keyring, clock }: Pick<Hub, "keyring" | "clock">,
  tx: TeamDb,
  connectionId: string,
  { secret, label, keepSeconds }: { secret: string; label: string | null; keepSeconds: number },
): Promise<void> {
  const now = clock();
  const live = (await secretsOf(tx, [connectionId])).filter((row) => isLive(row, now));
  const sameLabel = live.filter((row) => row.label === label);
  const alreadySaved = sameLabel.find(
    (row) => row.expiresAt === null && sameSecret(keyring.open(row.sealedSecret), secret),
  );
  const replaced = sameLabel.filter((row) => row !== alreadySaved).map((row) => row.id);
  if (!alreadySaved && live.length - (keepSeconds === 0 ? replaced.length : 0) >= MAX_LIVE_SECRETS) {
    throw invalid(
      "secret",
      `secret cannot be added, because at most ${MAX_LIVE_SECRETS} secrets can be valid at once. End one first.`,
    );
  }
  await expireNoLaterThan(tx, later(now, keepSeconds * SECOND), inArray(connectionSecrets.id, replaced));
  if (!alreadySaved) {
    const sealedSecret = keyring.seal(secret);
    await tx.insert(connectionSecrets, { id: newId("sec", now), connectionId, sealedSecret, label, createdAt: now });
  }
  await deleteOldestExpired(tx, connectionId, now);
}
