import { sql } from "drizzle-orm";
import { z } from "zod";
import { runOn, textArray } from "@/lib/db/run";
import { silentBeforeMs, IN_PROGRESS_STATUSES } from "@/lib/domain/shipment-silence";
import { SHIPMENT_STATUSES, type ShipmentStatus } from "@/lib/domain/shipments";
import { service } from "../service";

export const SHIPMENT_COUNT_CAP = 1000;

export type ShipmentCounts = Record<ShipmentStatus | "silent", number>;

/** Counts the team's shipments in each status, and the silent ones. Each count stops at `SHIPMENT_COUNT_CAP + 1`. */
export const countShipments = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db, teamId, hub }): Promise<ShipmentCounts> {
    const limit = sql`limit ${SHIPMENT_COUNT_CAP + 1}`;
    const withStatus = sql`select from shipments where team_id = ${teamId} and status = wanted.name`;
    const rows = await runOn(db.unscoped)<{ name: string; count: number }>(sql`
      select name, (select count(*)::int from (${withStatus} order by latest_ms desc ${limit}) found) as count
      from unnest(${textArray(SHIPMENT_STATUSES)}) as wanted (name)
      union all
      select 'silent', count(*)::int from (
        select from unnest(${textArray(IN_PROGRESS_STATUSES)}) as wanted (name)
        cross join lateral (${withStatus} and latest_ms < ${silentBeforeMs(hub.clock())} order by latest_ms desc ${limit}) found
        ${limit}
      ) found`);
    return Object.fromEntries(rows.map(({ name, count }) => [name, count])) as ShipmentCounts;
  },
});
