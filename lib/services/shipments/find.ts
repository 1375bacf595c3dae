import { and, between, eq, isNotNull } from "drizzle-orm";
import { shipmentEntries, shipments } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { referenceKey, shipmentIdPrefix } from "@/lib/derive/shipments/rows";

/** The limit for each of the three queries below. */
const MAX_MATCHES = 1000;

/**
 * Returns the ids of the shipments that match a tracking number, a vendor's own id or an order reference, ignoring
 * case.
 */
export async function findByReference({ unscoped: db, teamId }: TeamDb, reference: string): Promise<string[]> {
  // The team is already part of each key. Filtering on it too could make the planner scan all the team's shipments.
  const prefix = shipmentIdPrefix(teamId, reference);
  const range = [prefix, `${prefix}~`] as const;
  const entries = shipmentEntries;
  const [direct, linked, byOrder] = await Promise.all([
    db
      .select({ id: shipments.id, reference: shipments.reference })
      .from(shipments)
      .where(between(shipments.id, ...range))
      .limit(MAX_MATCHES),
    db
      .selectDistinct({ id: entries.linkedId, reference: entries.reference })
      .from(entries)
      .where(and(between(entries.shipmentId, ...range), eq(entries.lane, "link"), isNotNull(entries.linkedId)))
      .limit(MAX_MATCHES),
    db
      .selectDistinct({ id: entries.shipmentId })
      .from(entries)
      .where(eq(entries.orderKey, referenceKey(teamId, reference)))
      .orderBy(entries.shipmentId)
      .limit(MAX_MATCHES),
  ]);
  // References that differ only in case are different parcels. If any match exactly, leave out those that differ in
  // case.
  const named = [...direct, ...linked];
  const exact = named.filter((match) => match.reference === reference);
  return [...new Set([...(exact.length > 0 ? exact : named), ...byOrder].map(({ id }) => id!))];
}
