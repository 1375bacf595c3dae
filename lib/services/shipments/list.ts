import { sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { runOn, textArray } from "@/lib/db/run";
import type { ShipmentRow } from "@/lib/derive/shipments/rows";
import { SILENT_AFTER_DAYS, silentBeforeMs, IN_PROGRESS_STATUSES } from "@/lib/domain/shipment-silence";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { BAD_CURSOR, limitInput, pageOf } from "../paging";
import { service } from "../service";
import { findByReference } from "./find";
import { withTimelines } from "./timelines";

const CURSOR = /^(-?\d{1,16})\.(shp_[0-9a-f]{26})$/;

function pastCursor(cursor: string | undefined): SQL {
  const [, time, id] = CURSOR.exec(cursor ?? "") ?? [];
  return id === undefined ? sql`true` : sql`(latest_ms, id) < (${time}::bigint, ${id})`;
}

export const listShipments = service({
  role: "viewer",
  input: z.strictObject({
    reference: z
      .string()
      .min(1, "must not be empty")
      .max(500, "must have at most 500 characters")
      .optional()
      .describe("A complete tracking number, vendor's own id or order reference. Case is ignored."),
    status: z.enum(SHIPMENT_STATUSES, `must be one of ${SHIPMENT_STATUSES.join(", ")}`).optional(),
    silent: z
      .boolean("must be true or false")
      .default(false)
      .describe(`Only shipments that are under way and whose latest entry is over ${SILENT_AFTER_DAYS} days old.`),
    limit: limitInput,
    cursor: z.string().regex(CURSOR, BAD_CURSOR).optional(),
  }),
  async run(context, { reference, status, silent, limit, cursor }) {
    const { db, teamId, hub } = context;
    const statuses = textArray(
      (silent ? IN_PROGRESS_STATUSES : SHIPMENT_STATUSES).filter((each) => !status || each === status),
    );
    const conditions = sql`team_id = ${teamId} and ${pastCursor(cursor)}
      and ${silent ? sql`latest_ms < ${silentBeforeMs(hub.clock())}` : sql`true`}`;
    const newest = sql`order by latest_ms desc, id desc limit ${limit + 1}`;
    // Without a reference, read the newest shipments of each wanted status and merge them, so that one index serves
    // every list. With a reference, look up each match by id and then filter.
    const candidates =
      reference === undefined
        ? sql`unnest(${statuses}) as wanted (name) cross join lateral (
            select * from shipments where status = wanted.name and ${conditions} ${newest}) shipment`
        : sql`unnest(${textArray(await findByReference(db, reference))}) as wanted (name) cross join lateral (
            select * from shipments where id = wanted.name limit 1) shipment
          where status = any(${statuses}) and ${conditions}`;
    const rows = await runOn(db.unscoped)<ShipmentRow>(sql`
      select id, team_id as "teamId", reference, connection_id as "connectionId", status, latest_ms::float8 as "latestMs"
      from ${candidates} ${newest}`);
    const { data, nextCursor } = pageOf(rows, limit, ({ latestMs, id }) => `${latestMs}.${id}`);
    return { data: await withTimelines(context, data), nextCursor };
  },
});
