import type { Log } from "@/lib/base/log";
import type { Sql } from "@/lib/db/client";
import { runOnRaw } from "@/lib/db/run";
import { nextHealth, type Health, type HealthSignal } from "./health";
import { retryNow } from "./retry-now";

export interface RecordHealthDeps {
  sql: Sql;
  log: Log;
}

/**
 * Updates the health of destinations. `signals` maps each destination's id to its signals, oldest first.
 * The commit does not wait for the disk: the outcomes that are recorded next do, and that covers this too.
 */
export async function recordHealth(
  { sql, log }: RecordHealthDeps,
  signals: Map<string, HealthSignal[]>,
): Promise<void> {
  await sql.begin(async (tx) => {
    const rows = await tx<(Health & { id: string; now: Date })[]>`
      select id, status, status_reason as "statusReason", consecutive_failures as "consecutiveFailures",
        failing_since as "failingSince", last_success_at as "lastSuccessAt", last_error as "lastError",
        suspended_at as "suspendedAt", probe_at as "probeAt", last_failure_at as "lastFailureAt",
        recent_attempts as "recentAttempts", retry_after_at as "retryAfterAt", now()
      from destinations where id = any(${[...signals.keys()]}::text[]) and deleted_at is null
      order by id for no key update`;
    const resumed: string[] = [];
    const changed = rows.map(({ id, now, ...before }) => {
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
        probe_at = h."probeAt", last_failure_at = h."lastFailureAt", recent_attempts = h."recentAttempts",
        retry_after_at = h."retryAfterAt"
      from json_to_recordset(${JSON.stringify(changed)}::text::json) as h(id text, status text, "statusReason" text,
        "consecutiveFailures" int, "failingSince" timestamptz, "lastSuccessAt" timestamptz, "lastError" text,
        "suspendedAt" timestamptz, "probeAt" timestamptz, "lastFailureAt" timestamptz, "recentAttempts" text,
        "retryAfterAt" timestamptz)
      where d.id = h.id returning set_config('synchronous_commit', 'off', true)`;
    for (const id of resumed) await retryNow(runOnRaw(tx), id);
  });
}
