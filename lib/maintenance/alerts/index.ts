import { eq, sql } from "drizzle-orm";
import type { Clock } from "@/lib/base/clock";
import { newId } from "@/lib/base/ids";
import type { Settings } from "@/lib/base/settings";
import type { Executor, Database } from "@/lib/db/client";
import { alerts } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import type { Engine } from "@/lib/delivery/engine";
import type { AlertKind } from "@/lib/domain/alerts";
import { MAX_CHANGES, findAlertsToEnd, findAlertsToStart, findKindsToCheck } from "./changes";
import { conditionsAt } from "./conditions";
import { endMessage, startMessage } from "./messages";
import { queueNotification } from "./notify";

export interface CheckAlertsDeps {
  db: Database;
  clock: Clock;
  settings: Settings;
  engine: Pick<Engine, "wake">;
}

async function updateAlerts({ clock, settings }: CheckAlertsDeps, tx: Executor, kind: AlertKind) {
  // If two processes check at once, the second waits for this lock and then finds nothing left to do.
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext('hookyard.alerts')), set_config('jit', 'off', true)`);
  const now = clock();
  const condition = conditionsAt(now, settings)[kind];
  const changed: (typeof alerts.$inferSelect)[] = [];
  for (const ending of await findAlertsToEnd(tx, kind, condition, now)) {
    const end = { endedAt: now, outcome: endMessage(kind, ending) };
    changed.push(...(await tx.update(alerts).set(end).where(eq(alerts.id, ending.id)).returning()));
  }
  for (const starting of await findAlertsToStart(tx, kind, condition)) {
    const { teamId, subjectId, subjectName } = starting;
    const start = {
      id: newId("alr", now),
      kind,
      teamId,
      subjectId,
      subjectName,
      ...startMessage(kind, starting),
      startedAt: now,
    };
    changed.push(...(await tx.insert(alerts).values(start).returning()));
  }
  const toWake = new Set<string>();
  for (const alert of changed) {
    for (const id of await queueNotification(new TeamDb(tx, alert.teamId), alert, settings.APP_URL)) toWake.add(id);
  }
  return { toWake, more: changed.length >= MAX_CHANGES };
}

/**
 * Starts the alerts whose conditions are true, and ends those whose conditions no longer are. An alert and its
 * notification are committed together, so neither exists without the other. Returns true if there is more to do.
 */
export async function checkAlerts(deps: CheckAlertsDeps): Promise<boolean> {
  const kinds = await deps.db.transaction(async (tx) => {
    await tx.execute(sql`select set_config('jit', 'off', true)`);
    return findKindsToCheck(tx, conditionsAt(deps.clock(), deps.settings));
  });
  let anyMore = false;
  for (const kind of kinds) {
    const { toWake, more } = await deps.db.transaction((tx) => updateAlerts(deps, tx, kind));
    if (toWake.size > 0) deps.engine.wake([...toWake]);
    anyMore ||= more;
  }
  return anyMore;
}
