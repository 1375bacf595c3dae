import { newId } from "@/lib/base/ids";
import type { JsonObject } from "@/lib/base/json";
import { auditEntries } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { Actor } from "../context";

/**
 * Writes an audit entry. Call it in the transaction that makes the change. `action` looks like `connection.created`,
 * and `detail` must contain no secret.
 */
export async function audit(
  tx: TeamDb,
  actor: Actor,
  action: string,
  subjectId: string | null,
  detail: JsonObject = {},
): Promise<void> {
  await tx.insert(auditEntries, {
    id: newId("aud"),
    actorId: actor.id,
    actorName: actor.name,
    action,
    subjectId,
    detail,
  });
}
