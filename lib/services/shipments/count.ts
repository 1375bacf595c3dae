import { sql } from "drizzle-orm";
import { z } from "zod";
import { runOn, textArray } from "@/lib/db/run";
import { silentBeforeMs, IN_PROGRESS_STATUSES } from "@/lib/domain/shipment-silence";
import { SHIPMENT_STATUSES, type ShipmentStatus } from "@/lib/domain/shipments";
import { service } from "../service";

export const SHIPMENT_COUNT_CAP = 1000;

export type ShipmentCounts = Record<ShipmentStatus | "silent" | "unhandled", number>;

/**
 * Counts the team's shipments in each status, the silent ones, and the exceptions that nobody has handled. Each count
 * stops at `SHIPMENT_COUNT_CAP + 1`.
 */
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
      select 'unhandled', count(*)::int from (
        select from shipments where team_id = ${teamId} and status = 'exception' and not handled order by latest_ms desc ${limit}
      ) found
      union all
      select 'silent', count(*)::int from (
        select from unnest(${textArray(IN_PROGRESS_STATUSES)}) as wanted (name)
        cross join lateral (${withStatus} and latest_ms < ${silentBeforeMs(hub.clock())} order by latest_ms desc ${limit}) found
        ${limit}
      ) found`);
    return Object.fromEntries(rows.map(({ name, count }) => [name, count])) as ShipmentCounts;
  },
});

const MAX_CARRIERS = 200;

/** Lists the carriers of the team's shipments, for the filter. Each costs one index look-up. */
export const listCarriers = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db, teamId }): Promise<string[]> {
    const carriers = sql`select carrier from shipments where team_id = ${teamId} and carrier is not null`;
    const rows = await runOn(db.unscoped)<{ name: string }>(sql`
      with recursive found (name) as (
        (${carriers} order by lower(carrier) limit 1)
        union all
        select (${carriers} and lower(carrier) > lower(found.name) order by lower(carrier) limit 1)
        from found where found.name is not null
      )
      select name from found where name is not null limit ${MAX_CARRIERS}`);
    return rows.map(({ name }) => name);
  },
});
