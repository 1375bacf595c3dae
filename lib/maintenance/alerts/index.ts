import { eq, sql } from "drizzle-orm";
import { newId } from "@/lib/base/ids";
import type { Executor } from "@/lib/db/client";
import type { Core } from "@/lib/db/core";
import { alerts } from "@/lib/db/schema";
import { TeamDb } from "@/lib/db/team-db";
import type { Engine } from "@/lib/delivery/engine";
import { ALERT_KINDS, type AlertKind } from "@/lib/domain/alerts";
import { MAX_CHANGES, readEnding, readStarting } from "./changes";
import { conditionsAt } from "./conditions";
import { outcomeOf, startWords } from "./messages";
import { announce } from "./notify";

async function settle({ clock, settings }: Core, tx: Executor, kind: AlertKind) {
  // Whichever process comes second waits here, and then finds nothing left to do.
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext('hookyard.alerts')), set_config('jit', 'off', true)`);
  const now = clock();
  const condition = conditionsAt(now, settings)[kind];
  const changed: (typeof alerts.$inferSelect)[] = [];
  for (const ending of await readEnding(tx, kind, condition, now)) {
    const end = { endedAt: now, outcome: outcomeOf(kind, ending) };
    changed.push(...(await tx.update(alerts).set(end).where(eq(alerts.id, ending.id)).returning()));
  }
  for (const starting of await readStarting(tx, kind, condition)) {
    const { fact, ...subject } = starting;
    const start = { id: newId("alr", now), kind, ...subject, ...startWords(kind, starting), startedAt: now };
    changed.push(...(await tx.insert(alerts).values(start).returning()));
  }
  const toWake = new Set<string>();
  for (const alert of changed) {
    for (const id of await announce(new TeamDb(tx, alert.teamId), alert, settings.APP_URL)) toWake.add(id);
  }
  return { toWake, more: changed.length >= MAX_CHANGES };
}

/**
 * Starts the alerts whose conditions hold, and ends those whose conditions have passed. An alert and its message share
 * a commit, so neither is ever there without the other. Answers whether there is more to do.
 */
export async function checkAlerts(hub: Core & { engine: Pick<Engine, "wake"> }): Promise<boolean> {
  let anyMore = false;
  for (const kind of ALERT_KINDS) {
    const { toWake, more } = await hub.db.transaction((tx) => settle(hub, tx, kind));
    if (toWake.size > 0) hub.engine.wake([...toWake]);
    anyMore ||= more;
  }
  return anyMore;
}
