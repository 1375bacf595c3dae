import { and, between, eq, isNotNull } from "drizzle-orm";
import { shipmentEntries, shipments } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { referenceKey, shipmentIdPrefix } from "@/lib/derive/shipments/rows";

/** Of each of the three kinds of match. */
const MAX_MATCHES = 1000;

/** The ids of the shipments that a tracking number, a vendor's own id or an order reference finds, in any case. */
export async function findByReference({ unscoped: db, teamId }: TeamDb, reference: string): Promise<string[]> {
  // The team is part of each key. Naming it again here would tempt the planner to walk all the team's shipments.
  const prefix = shipmentIdPrefix(teamId, reference);
  const range = [prefix, `${prefix}~`] as const;
  const entries = shipmentEntries;
  const [own, linked, ordered] = await Promise.all([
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
  // References that differ only in case are different parcels, so an exact match stands alone.
  const named = [...own, ...linked];
  const exact = named.filter((match) => match.reference === reference);
  return [...new Set([...(exact.length > 0 ? exact : named), ...ordered].map(({ id }) => id!))];
}
