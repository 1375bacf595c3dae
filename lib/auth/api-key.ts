import { and, eq, isNull } from "drizzle-orm";
import { MINUTE, SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { hashToken } from "@/lib/crypto/tokens";
import { apiKeys, teams } from "@/lib/db/schema";
import { teamContext, type Hub, type TeamContext } from "@/lib/services/context";

export const MAX_CALLS_PER_SECOND = 500;

/** Each hub's calls in the current second, by the hash of their key. */
const windows = new WeakMap<Hub, { second: number; calls: Map<string, number> }>();

/** Counts a call in memory, before its key is looked up, so that a refused call costs the database nothing. */
function countCall(hub: Hub, hash: string): void {
  const second = Math.floor(hub.clock().getTime() / SECOND);
  if (windows.get(hub)?.second !== second) windows.set(hub, { second, calls: new Map() });
  const { calls } = windows.get(hub)!;
  const count = (calls.get(hash) ?? 0) + 1;
  calls.set(hash, count);
  if (count > MAX_CALLS_PER_SECOND) {
    throw new AppError("rate_limited", `A key may make ${MAX_CALLS_PER_SECOND} API calls a second. Slow down.`);
  }
}

/** A full key acts as an admin, and a read-only key as a viewer. */
export async function authenticateKey(hub: Hub, authorization: string | null): Promise<TeamContext> {
  const token = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
  if (!token) throw new AppError("unauthenticated", "Send an API key as `Authorization: Bearer <key>`.");
  const hash = hashToken(token);
  countCall(hub, hash);
  const [found] = await hub.db
    .select({ key: apiKeys })
    .from(apiKeys)
    .innerJoin(teams, eq(teams.id, apiKeys.teamId))
    .where(and(eq(apiKeys.hash, hash), isNull(apiKeys.revokedAt), isNull(teams.deletedAt)));
  if (!found) throw new AppError("unauthenticated", "This API key is unknown or revoked.");
  const { key } = found;
  const now = hub.clock();
  if (key.expiresAt && key.expiresAt <= now) {
    throw new AppError("unauthenticated", `This API key expired at ${key.expiresAt.toISOString()}. Create another.`);
  }
  if (!key.lastUsedAt || now.getTime() - key.lastUsedAt.getTime() > MINUTE) {
    await hub.db.update(apiKeys).set({ lastUsedAt: now }).where(eq(apiKeys.id, key.id));
  }
  return {
    ...teamContext(hub, key.teamId, key.readOnly ? "viewer" : "admin", { id: key.id, name: key.name }),
    masksUrls: key.masksUrls,
    connectionIds: key.connectionIds ?? undefined,
  };
}
