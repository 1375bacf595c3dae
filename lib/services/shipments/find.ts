import { and, between, desc, eq, isNotNull, sql, type SQL } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { runOn } from "@/lib/db/run";
import { shipmentAliases, shipmentEntries, shipments } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { referenceKey, shipmentIdPrefix } from "@/lib/derive/shipments/rows";
import { searchFor, wholeTerm, type ReferenceSearch } from "@/lib/domain/shipment-references";

/** The limit for each of the queries below. */
const MAX_MATCHES = 1000;

const hasTerms = (terms: number[]): SQL => sql`terms @> ${`{${terms.join()}}`}::text::bigint[]`;

/** `offset 0` makes the planner use the index of terms, where the limit would tempt it to scan the table. */
async function findWhere(db: TeamDb, condition: SQL): Promise<string[]> {
  const rows = await runOn(db.unscoped)<{ id: string }>(
    sql`select id from (select id from shipments where ${condition} offset 0) found limit ${MAX_MATCHES}`,
  );
  return rows.map(({ id }) => id);
}

/**
 * Finds shipments by the keys that are stored with every entry. That covers what `terms` does not: an order that is
 * linked to its parcels, and a shipment that has not been upgraded yet.
 */
async function findByKeys({ unscoped: db, teamId }: TeamDb, reference: string): Promise<string[]> {
  // The team is already part of each key. Filtering on it too could make the planner scan all the team's shipments.
  const prefix = shipmentIdPrefix(teamId, reference);
  const range = [prefix, `${prefix}~`] as const;
  const entries = shipmentEntries;
  const found = await Promise.all([
    db
      .select({ id: shipments.id })
      .from(shipments)
      .where(between(shipments.id, ...range))
      .limit(MAX_MATCHES),
    db
      .selectDistinct({ id: entries.linkedId })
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
  return found.flat().map(({ id }) => id!);
}

/**
 * Returns the ids of the shipments that have this tracking number, vendor's own id or order reference, without regard
 * to case, spaces, hyphens and `#`.
 */
export async function findByReference(db: TeamDb, reference: string): Promise<string[]> {
  const byTerm = await findWhere(db, hasTerms([wholeTerm(db.teamId, reference)]));
  return [...new Set([...byTerm, ...(await findByKeys(db, reference.trim()))])];
}

/** With `indexed`, the condition also has the terms by which the index finds the rows. */
function matchesSearch({ phrase, ending }: ReferenceSearch, indexed: boolean): SQL {
  const contains = (column: SQL, { terms, text }: ReferenceSearch["phrase"]) =>
    sql`(${indexed ? hasTerms(terms) : sql`true`} and strpos(${column}, ${text}) > 0)`;
  const byEnding = ending ? contains(sql`replace(search_text, ' ', '')`, ending) : sql`false`;
  return sql`(${contains(sql`search_text`, phrase)} or ${byEnding})`;
}

/**
 * Returns the ids of the shipments that a search finds. If there are too many, as for `ORD`, it returns a condition
 * instead. Testing the newest shipments with that soon fills a page.
 */
export async function findBySearch(db: TeamDb, text: string): Promise<{ ids?: string[]; condition?: SQL }> {
  const search = searchFor(db.teamId, text);
  const ids = search ? await findWhere(db, matchesSearch(search, true)) : [];
  if (search && ids.length === MAX_MATCHES) return { condition: matchesSearch(search, false) };
  return { ids: [...new Set([...ids, ...(await findByReference(db, text))])] };
}

/** Returns the id that now stands for this one: that of a merged shipment, or of the parcel of a linked order. */
async function successorOf(db: TeamDb, id: string): Promise<string | null | undefined> {
  const alias = await db.find(shipmentAliases, eq(shipmentAliases.id, id));
  if (alias) return alias.shipmentId;
  const entries = shipmentEntries;
  const [link] = await db
    .select({ id: entries.linkedId }, entries, eq(entries.shipmentId, id), eq(entries.lane, "link"))
    .orderBy(desc(entries.occurredMs))
    .limit(1);
  return link?.id;
}

/** Returns the shipment that has this id, or had it once. */
export async function requireShipment(db: TeamDb, id: string): Promise<typeof shipments.$inferSelect> {
  const row = await db.find(shipments, eq(shipments.id, id));
  if (row) return row;
  const successor = await successorOf(db, id);
  if (!successor) throw notFound("shipment");
  return requireShipment(db, successor);
}
