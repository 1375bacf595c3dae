import { createHash } from "node:crypto";
import { DAY, later } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import type { LoadedConnection } from "./connection";
import type { ReceivedRequest } from "./request";

/** A provider with single-use proofs must by default reject those that are older than half of this. */
const REMEMBERED_FOR_MS = 60 * DAY;

const hash = (content: string | Buffer) => createHash("sha256").update(content).digest("hex").slice(0, 32);

/**
 * Ties a proof that would fit any body to the first body that it came with. Returns whether this request has that body.
 */
export async function claimProof(
  sql: Queryable,
  connection: Pick<LoadedConnection, "id" | "teamId">,
  request: ReceivedRequest,
  proof: string,
): Promise<boolean> {
  const bodyHash = hash(request.payload.bytes);
  const expiresAt = later(request.receivedAt, REMEMBERED_FOR_MS).toISOString();
  // The update changes nothing. It makes the statement return a row that another request has only just inserted.
  const [row] = await sql<{ matches: boolean }[]>`
    insert into used_proofs (proof_hash, team_id, body_hash, expires_at)
    values (${hash(`${connection.id} ${proof}`)}::uuid, ${connection.teamId}, ${bodyHash}::uuid, ${expiresAt}::text::timestamptz)
    on conflict (proof_hash) do update set body_hash = used_proofs.body_hash
    returning body_hash = ${bodyHash}::uuid as matches`;
  return row!.matches;
}
