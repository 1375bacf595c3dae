import { createHash } from "node:crypto";
import { DAY, later } from "@/lib/base/clock";
import type { Queryable } from "@/lib/db/client";
import type { LoadedConnection } from "./connection";
import type { RejectionRow } from "./rejection-row";
import type { ReceivedRequest } from "./request";

/** A provider with single-use proofs must by default reject those that are older than half of this. */
const REMEMBERED_FOR_MS = 60 * DAY;

const hash = (content: string | Buffer) => createHash("sha256").update(content).digest("hex").slice(0, 32);

/** One request's use of a single-use proof: a signed token that would fit any body, such as Mailgun's. */
export interface ProofUse {
  teamId: string;
  proofHash: string;
  bodyHash: string;
  expiresAt: string;
}

/** A proof that could not be claimed because the database was away. It is claimed when the spool is drained. */
export interface UnclaimedProof {
  use: ProofUse;
  /** What is stored in place of the event if the proof has come with another body before. */
  rejection: RejectionRow;
}

export const proofUse = (
  connection: Pick<LoadedConnection, "id" | "teamId">,
  request: ReceivedRequest,
  proof: string,
): ProofUse => ({
  teamId: connection.teamId,
  proofHash: hash(`${connection.id} ${proof}`),
  bodyHash: hash(request.payload.bytes),
  expiresAt: later(request.receivedAt, REMEMBERED_FOR_MS).toISOString(),
});

/** Ties a single-use proof to the first body that it came with. Returns whether this use has that body. */
export async function claimProof(sql: Queryable, use: ProofUse): Promise<boolean> {
  const { teamId, proofHash, bodyHash, expiresAt } = use;
  // The update changes nothing. It makes the statement return a row that another request has only just inserted.
  const [row] = await sql<{ matches: boolean }[]>`
    insert into used_proofs (proof_hash, team_id, body_hash, expires_at)
    values (${proofHash}::uuid, ${teamId}, ${bodyHash}::uuid, ${expiresAt}::text::timestamptz)
    on conflict (proof_hash) do update set body_hash = used_proofs.body_hash
    returning body_hash = ${bodyHash}::uuid as matches`;
  return row!.matches;
}
