import { sql } from "drizzle-orm";
import { MIB } from "@/lib/base/limits";
import { stepEach } from "@/lib/base/loop";
import type { Sql } from "@/lib/db/client";
import { runOnRaw, textArray, type Run } from "@/lib/db/run";
import { lockDerivedData } from "../lock";
import { rederiveEntries } from "./rederive";
import { ENTRY_VERSION } from "./rows";

/** A team's deriving waits while a batch is upgraded, so batches are small. */
const BATCH = { shipments: 100, events: 300, bytes: MIB };

export interface UpgradeShipmentsDeps {
  sql: Sql;
}

/**
 * Returns the events behind these shipments' outdated entries, a shipment at a time, so that few shipments are ever
 * half upgraded. It returns at least one, however large that is. `version + 0` keeps the planner on the primary key.
 */
async function outdatedEvents(run: Run, shipmentIds: string[]): Promise<string[]> {
  const rows = await run<{ id: string }>(sql`
    select distinct id from (
      select id, sum(size) over (rows unbounded preceding) - size as bytes_before
      from (
        select event_id as id, coalesce((select size from events where events.id = event_id), 0) as size
        from shipment_entries where shipment_id = any(${textArray(shipmentIds)}) and version + 0 < ${ENTRY_VERSION}
        order by shipment_id limit ${BATCH.events}
      ) outdated
    ) summed
    where bytes_before < ${BATCH.bytes}`);
  return rows.map(({ id }) => id);
}

/**
 * Derives again one batch of the shipments that an earlier version of Hookyard stored, which also merges those that now
 * have the same id. Returns true if there may be more.
 */
export async function upgradeShipments(deps: UpgradeShipmentsDeps): Promise<boolean> {
  const teams = await runOnRaw(deps.sql)<{ teamId: string; shipmentIds: string[] }>(sql`
    select team_id as "teamId", json_agg(distinct shipment_id) as "shipmentIds"
    from (
      select team_id, shipment_id from shipment_entries where version < ${ENTRY_VERSION}
      order by version limit ${BATCH.shipments}
    ) outdated
    group by team_id`);
  await stepEach(teams, ({ teamId, shipmentIds }) =>
    deps.sql.begin(async (tx) => {
      const run = runOnRaw(tx);
      await lockDerivedData(run, teamId);
      const eventIds = await outdatedEvents(run, shipmentIds);
      if (eventIds.length > 0) await rederiveEntries(tx, sql`event_id = any(${textArray(eventIds)})`, eventIds);
    }),
  );
  return teams.length > 0;
}
