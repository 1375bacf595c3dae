import type { Log } from "@/lib/base/log";
import type { Sql } from "@/lib/db/client";
import { dueDestinations } from "@/lib/delivery/due";
import { readStalledSeconds, recordNothingDue, recordStallIfOverdue, recordWaiting } from "@/lib/delivery/engine-stall";
import { ENGINE_STALL_FIX } from "@/lib/domain/alerts";
import { checkAlerts, type CheckAlertsDeps } from "@/lib/maintenance/alerts";
import type { Drainer } from "./runs";

export interface WatchdogDeps extends CheckAlertsDeps {
  sql: Sql;
  log: Log;
}

export interface Watchdog {
  /** Records whether Inngest leaves due deliveries waiting. During a stall, it also starts and sends the alerts. */
  check(): Promise<void>;
  /** What the last check found. */
  isStalled(): boolean;
}

export function createWatchdog(deps: WatchdogDeps, { drain }: Pick<Drainer, "drain">): Watchdog {
  const { sql, log } = deps;
  let wasDue = false;
  let stalled = false;

  /** Makes the due attempts of the destinations that receive alerts in this process, since Inngest will not. */
  async function sendAlerts(): Promise<void> {
    while (await checkAlerts(deps));
    const dueIds = (await dueDestinations(deps, 0)).map(({ destinationId }) => destinationId);
    const recipients = await sql<{ id: string }[]>`
      select id from destinations where id = any(${dueIds}::text[]) and receives_alerts`;
    for (const { id } of recipients) {
      // It is not awaited, so that one team's slow destination cannot delay the next check and another team's alert.
      drain([id], async () => {}).catch((error) =>
        log.error({ err: error }, "alerts could not be sent without Inngest"),
      );
    }
  }

  async function check(): Promise<void> {
    const isDue = (await dueDestinations(deps, 0)).length > 0;
    await (isDue ? recordWaiting(sql) : recordNothingDue(sql));
    // A process's first check declares no stall, because the wait may be from a time when no hub was running.
    if (isDue && wasDue) await recordStallIfOverdue(sql);
    wasDue = isDue;

    const seconds = await readStalledSeconds(sql, deps.settings);
    if (seconds !== null && !stalled) {
      log.error({ seconds: Math.round(seconds) }, `Inngest is not running the hub's deliveries. ${ENGINE_STALL_FIX}`);
    }
    if (seconds === null && stalled) log.info("Inngest is running the hub's deliveries again");
    stalled = seconds !== null;
    if (stalled) await sendAlerts();
  }

  return { check, isStalled: () => stalled };
}
