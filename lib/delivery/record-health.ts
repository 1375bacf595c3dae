import type { Clock } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import type { Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { nextHealth, type Health, type HealthSignal } from "./health";
import { makeRetriesDue } from "./queue";

export interface RecordHealthDeps {
  sql: Sql;
  clock: Clock;
  log: Log;
}

/** Updates the health of destinations. `signals` maps each destination's id to its signals, oldest first. */
export async function recordHealth(
  { sql, clock, log }: RecordHealthDeps,
  signals: Map<string, HealthSignal[]>,
): Promise<void> {
  await sql.begin(async (tx) => {
    const rows = await tx<(Health & { id: string })[]>`
      select id, status, status_reason as "statusReason", consecutive_failures as "consecutiveFailures",
        failing_since as "failingSince", last_success_at as "lastSuccessAt", last_error as "lastError",
        suspended_at as "suspendedAt", probe_at as "probeAt"
      from destinations where id = any(${[...signals.keys()]}::text[]) and deleted_at is null
      order by id for no key update`;
    const now = clock();
    const resumed: string[] = [];
    const changed = rows.map(({ id, ...before }) => {
      const after = signals.get(id)!.reduce((health, signal) => nextHealth(health, signal, now), before);
      if (after.status !== before.status) {
        log.info({ destinationId: id, status: after.status }, "a destination's status changed");
        if (after.status === "active") resumed.push(id);
      }
      return { id, ...after };
    });
    await tx`
      update destinations d set status = h.status, status_reason = h."statusReason",
        consecutive_failures = h."consecutiveFailures", failing_since = h."failingSince",
        last_success_at = h."lastSuccessAt", last_error = h."lastError", suspended_at = h."suspendedAt",
        probe_at = h."probeAt"
      from json_to_recordset(${JSON.stringify(changed)}::text::json) as h(id text, status text, "statusReason" text,
        "consecutiveFailures" int, "failingSince" timestamptz, "lastSuccessAt" timestamptz, "lastError" text,
        "suspendedAt" timestamptz, "probeAt" timestamptz)
      where d.id = h.id`;
    if (resumed.length > 0) await runOnRaw(tx)(makeRetriesDue(resumed));
  });
}
