import { sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { runOn, textArray } from "@/lib/db/run";
import { MIN_ENDING } from "@/lib/domain/shipment-references";
import { IN_PROGRESS_STATUSES, SILENT_AFTER_DAYS, silentBeforeMs } from "@/lib/domain/shipment-silence";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import type { TeamContext } from "../context";
import { filterInput, refuseBackwardRange } from "../events/filter";
import { findByReference, findBySearch } from "./find";
import type { ListedShipment } from "./view";

const textInput = z.string().regex(/\S/, "must not be empty").max(500, "must have at most 500 characters").optional();

/** The input fields that pick shipments for a list or an export. */
export const shipmentFilter = z.strictObject({
  reference: z
    .string()
    .min(1, "must not be empty")
    .max(500, "must have at most 500 characters")
    .optional()
    .describe(
      "A whole tracking number, vendor's own id or order reference. Case, spaces, hyphens and `#` are ignored.",
    ),
  search: textInput.describe(
    `A part of one of those references: whole runs of its letters and digits, or its last ${MIN_ENDING} or more.`,
  ),
  status: z.enum(SHIPMENT_STATUSES, `must be one of ${SHIPMENT_STATUSES.join(", ")}`).optional(),
  carrier: textInput.describe("Only shipments of this carrier, as last reported. Case is ignored."),
  from: filterInput.from.describe(
    "Only shipments whose latest entry is at or after this time, which needs a zone. A date alone means midnight UTC.",
  ),
  to: filterInput.to.describe("Only shipments whose latest entry is before this time."),
  silent: z
    .boolean("must be true or false")
    .default(false)
    .describe(`Only shipments that are under way and whose latest entry is over ${SILENT_AFTER_DAYS} days old.`),
  handled: z
    .boolean("must be true or false")
    .optional()
    .describe("Only exceptions: with `true` those that are marked as handled, and with `false` the others."),
});

export type ShipmentFilter = z.output<typeof shipmentFilter>;

/** Reads the newest `limit` matching shipments that come after `after` in the list. */
export type ShipmentReader = (limit: number, after?: { latestMs: number; id: string }) => Promise<ListedShipment[]>;

function conditionsOf({ carrier, from, to, silent, handled }: ShipmentFilter, now: Date): SQL[] {
  const conditions: SQL[] = [];
  if (carrier) conditions.push(sql`carrier is not null and lower(carrier) = lower(${carrier.trim()})`);
  if (from) conditions.push(sql`latest_ms >= ${Date.parse(from)}`);
  if (to) conditions.push(sql`latest_ms < ${Date.parse(to)}`);
  if (silent) conditions.push(sql`latest_ms < ${silentBeforeMs(now)}`);
  if (handled !== undefined)
    conditions.push(sql`status = 'exception' and ${handled ? sql`handled` : sql`not handled`}`);
  return conditions;
}

/** Does the filter's look-ups once, and returns a function that reads its shipments a page at a time. */
export async function shipmentReader(
  { db, teamId, hub }: TeamContext,
  filter: ShipmentFilter,
): Promise<ShipmentReader> {
  refuseBackwardRange(filter);
  const { reference, search, status, silent } = filter;
  const statuses = textArray(
    (silent ? IN_PROGRESS_STATUSES : SHIPMENT_STATUSES).filter((each) => !status || each === status),
  );
  const conditions = [sql`team_id = ${teamId}`, ...conditionsOf(filter, hub.clock())];
  const searched = search === undefined ? {} : await findBySearch(db, search);
  if (searched.condition) conditions.push(searched.condition);
  const referenced = reference === undefined ? undefined : await findByReference(db, reference);
  const ids = referenced?.filter((id) => searched.ids?.includes(id) ?? true) ?? searched.ids;

  return (limit, after) => {
    const pastCursor = after ? sql`(latest_ms, id) < (${after.latestMs}::bigint, ${after.id})` : sql`true`;
    const matching = sql.join([...conditions, pastCursor], sql` and `);
    const newest = sql`order by latest_ms desc, id desc limit ${limit}`;
    // Without ids, read the newest shipments of each wanted status and merge them, so that one index serves every list.
    // With ids, look up each one and then filter.
    const candidates =
      ids === undefined
        ? sql`unnest(${statuses}) as wanted (name) cross join lateral (
            select * from shipments where status = wanted.name and ${matching} ${newest}) shipment`
        : sql`unnest(${textArray(ids)}) as wanted (name) cross join lateral (
            select * from shipments where id = wanted.name limit 1) shipment
          where status = any(${statuses}) and ${matching}`;
    return runOn(db.unscoped)<ListedShipment>(sql`
      select id, reference, connection_id as "connectionId", status, latest_ms::float8 as "latestMs", carrier, handled
      from ${candidates} ${newest}`);
  };
}
