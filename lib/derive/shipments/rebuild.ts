import { sql } from "drizzle-orm";
import { MIB } from "@/lib/base/limits";
import type { Queryable } from "@/lib/db/client";
import type { Core } from "@/lib/db/core";
import { runOnRaw } from "@/lib/db/run";
import { loadEventViews } from "@/lib/events/stored-event";
import { lockShipments } from "../lock";
import { applyShipments, type SourcedReport } from "./apply";
import { removeEntries } from "./erase";
import { refreshShipments } from "./store";

/** A step holds up the deriver, so it is kept short. */
const STEP = { rows: 500, bytes: 8 * MIB };

type Listed = { id: string; teamId: string };

function nextEvents(tx: Queryable, after: string) {
  return tx<Listed[]>`
    select id, team_id as "teamId" from (
      select id, team_id, sum(size) over (order by id) - size as bytes_before
      from (select id, team_id, size from events where id > ${after} order by id limit ${STEP.rows}) next
    ) summed
    where bytes_before < ${STEP.bytes} order by id`;
}

async function readReports({ db }: Core, listed: Listed[]): Promise<SourcedReport[]> {
  const reports: SourcedReport[] = [];
  for (const teamId of new Set(listed.map((event) => event.teamId))) {
    const ids = listed.flatMap((event) => (event.teamId === teamId ? event.id : []));
    for (const view of await loadEventViews(db, teamId, ids)) {
      const { id: eventId, connectionId, provider, kind } = view;
      if (kind !== "webhook" || connectionId === null) continue;
      for (const report of view.shipments()) reports.push({ teamId, connectionId, eventId, provider, report });
    }
  }
  return reports;
}

/** Replaces the entries of the next events, and drops any between them whose event is gone. */
function redoEvents(core: Core, after: string): Promise<Listed[]> {
  return core.sql.begin(async (tx) => {
    const run = runOnRaw(tx);
    // Before reading, so that an event erased meanwhile cannot be brought back.
    await lockShipments(run);
    const listed = await nextEvents(tx, after);
    const last = listed.at(-1);
    await removeEntries(run, sql`event_id > ${after} and ${last ? sql`event_id <= ${last.id}` : sql`true`}`);
    await applyShipments(tx, await readReports(core, listed));
    return [...listed];
  });
}

/** Drops those of the next shipments that no entry stands behind. Answers the ids that it looked at. */
function redoShipments(core: Core, after: string): Promise<string[]> {
  return core.sql.begin(async (tx) => {
    const run = runOnRaw(tx);
    await lockShipments(run);
    const rows = await tx<
      { id: string }[]
    >`select id from shipments where id > ${after} order by id limit ${STEP.rows}`;
    const ids = rows.map(({ id }) => id);
    await refreshShipments(run, new Set(ids));
    return ids;
  });
}

/** Derives every shipment anew from the stored events. Safe beside a serving hub, and to run again if cut short. */
export async function rebuildShipments(core: Core): Promise<{ events: number; shipments: number }> {
  let events = 0;
  for (let done = await redoEvents(core, ""); done.length > 0; done = await redoEvents(core, done.at(-1)!.id)) {
    events += done.length;
  }
  let ids = await redoShipments(core, "");
  while (ids.length > 0) ids = await redoShipments(core, ids.at(-1)!);
  const [{ count }] = await core.sql<[{ count: number }]>`select count(*)::int from shipments`;
  return { events, shipments: count };
}
