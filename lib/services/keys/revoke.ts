import { eq, isNull, type SQL } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { apiKeys } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { byId } from "../input";
import { service } from "../service";

/** Revokes the matching keys that are not revoked yet, and returns their number. */
export async function revokeKeysWhere(tx: TeamDb, actor: Actor, condition: SQL, now: Date): Promise<number> {
  const keys = await tx.update(apiKeys, { revokedAt: now }, condition, isNull(apiKeys.revokedAt)).returning();
  for (const { id, name } of keys) await audit(tx, actor, "key.revoked", id, { name });
  return keys.length;
}

export const revokeKey = service({
  role: "admin",
  input: byId,
  run: ({ db, hub, actor }, { id }) =>
    db.transaction(async (tx) => {
      if ((await revokeKeysWhere(tx, actor, eq(apiKeys.id, id), hub.clock())) === 0) throw notFound("key");
    }),
});
