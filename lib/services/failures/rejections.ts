import { count, desc, eq, isNull, max, min } from "drizzle-orm";
import { connections, rejections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { RejectionReason } from "@/lib/domain/enums";
import { mayBeGenuine, notHeld } from "../rejections/select";
import type { FailureGroup } from "./view";

/** Only this many of the newest rejections are counted. */
const LIMIT = 10_000;

/** `page` is the tab of the connection's page on which the cause is fixed. */
interface Explanation {
  cause: string;
  advice: string;
  page: "secrets" | "settings";
}

const THEN_RECOVER = "then recover the requests.";

const WRONG_SIGNATURE: Explanation = {
  cause: "The signature does not match",
  advice: `The secret is probably wrong. Save the same one that the vendor has, ${THEN_RECOVER}`,
  page: "secrets",
};

const EXPLANATIONS: Partial<Record<RejectionReason, Explanation>> = {
  timestamp_out_of_range: {
    cause: "The timestamp is outside the tolerance",
    advice: `Check the hub's clock or raise the tolerance, ${THEN_RECOVER}`,
    page: "settings",
  },
  token_reused: {
    cause: "The token came with another body before",
    advice: "Someone may have copied a genuine request. If you do not know who, change the secret.",
    page: "secrets",
  },
  credentials_invalid: {
    cause: "The credentials are wrong",
    advice: `Make the credentials here and at the vendor the same, ${THEN_RECOVER}`,
    page: "secrets",
  },
  address_not_allowed: {
    cause: "The address is not allowed",
    advice: `If the address is the vendor's, allow it, ${THEN_RECOVER}`,
    page: "settings",
  },
};

const JUNK = {
  cause: "No signature",
  advice: "These are probably junk, and can be deleted. If they came from the vendor, turn on signing there.",
};

/** Groups the stored rejections by connection and reason, and keeps junk apart from what may be genuine. */
export async function groupRejections(db: TeamDb, connectionId?: string): Promise<FailureGroup[]> {
  const { id, reason, receivedAt } = rejections;
  const newest = db
    .select(
      {
        id,
        reason,
        receivedAt,
        connectionId: rejections.connectionId,
        name: connections.name,
        genuine: mayBeGenuine.as("genuine"),
      },
      rejections,
      notHeld,
      isNull(connections.deletedAt),
      connectionId === undefined ? undefined : eq(rejections.connectionId, connectionId),
    )
    .innerJoin(connections, eq(connections.id, rejections.connectionId))
    .orderBy(desc(id))
    .limit(LIMIT)
    .as("newest");
  const key = { connectionId: newest.connectionId, name: newest.name, genuine: newest.genuine, reason: newest.reason };
  const rows = await db.unscoped
    .select({
      ...key,
      count: count(),
      since: min(newest.receivedAt),
      lastAt: max(newest.receivedAt),
      sampleId: max(newest.id),
    })
    .from(newest)
    .groupBy(...Object.values(key))
    .orderBy(max(newest.id));
  const more = rows.reduce((sum, row) => sum + row.count, 0) === LIMIT;
  const base = `/t/${db.teamId}`;
  return rows.map((row) => {
    const listPath = `${base}/rejections?connectionId=${row.connectionId}`;
    const { cause, advice, page } = EXPLANATIONS[row.reason!] ?? WRONG_SIGNATURE;
    const fix = { advice, action: `Open ${page}`, path: `${base}/connections/${row.connectionId}/${page}` };
    return {
      ...(row.genuine
        ? { kind: "rejection", cause, fix }
        : { kind: "junk", cause: JUNK.cause, fix: { advice: JUNK.advice, action: "See rejections", path: listPath } }),
      subjectId: row.connectionId,
      subjectName: row.name,
      total: { count: row.count, more },
      failed: 0,
      since: row.since!,
      lastAt: row.lastAt!,
      sample: { id: row.sampleId!, detail: null, path: `${base}/rejections/${row.sampleId}` },
      listPath,
    };
  });
}
