import { MINUTE, SECOND, type Clock } from "@/lib/base/clock";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Database } from "@/lib/db/client";
import type { Engine } from "@/lib/delivery/engine";
import { upgradeShipments } from "@/lib/derive/shipments/upgrade";
import { reindexOldEvents } from "@/lib/derive/search-index";
import { recoverHeldRequests, type RecoverDeps } from "@/lib/ingest/recover";
import { endAbandonedTransactions, type EndAbandonedTransactionsDeps } from "./abandoned-transactions";
import { checkAlerts, type CheckAlertsDeps } from "./alerts";
import { cancelDeliveriesOfDeletedDestinations, purgeDeletedTeams } from "./deleted";
import { pruneExpired } from "./expired";
import { deleteAbandonedListeners } from "./listeners";
import { makeRoom, type MakeRoomDeps } from "./make-room";
import { pruneEvents } from "./retention";

export interface MaintenanceDeps extends EndAbandonedTransactionsDeps, RecoverDeps, CheckAlertsDeps, MakeRoomDeps {
  db: Database;
  clock: Clock;
  keyring: Keyring;
  engine: Pick<Engine, "wake">;
}

/**
 * A periodic job that the engine runs. It must be safe to run in several processes at once, and to interrupt at any
 * point.
 */
export interface MaintenanceJob {
  name: string;
  /** How often the job runs. In a process that may be frozen, Inngest's upkeep runs it instead. */
  everyMs: number;
  /** Does a bounded amount of work. Returns true if there is more, and it should be called again right away. */
  run(deps: MaintenanceDeps): Promise<boolean | void>;
}

export const MAINTENANCE_JOBS: readonly MaintenanceJob[] = [
  { name: "abandoned transactions", everyMs: 5 * SECOND, run: endAbandonedTransactions },
  { name: "held requests", everyMs: 2 * SECOND, run: recoverHeldRequests },
  { name: "deleted destinations", everyMs: 2 * SECOND, run: cancelDeliveriesOfDeletedDestinations },
  { name: "deleted teams", everyMs: 10 * SECOND, run: purgeDeletedTeams },
  { name: "alerts", everyMs: 5 * SECOND, run: checkAlerts },
  { name: "storage", everyMs: 2 * SECOND, run: makeRoom },
  { name: "old search entries", everyMs: MINUTE, run: reindexOldEvents },
  { name: "old shipments", everyMs: MINUTE, run: upgradeShipments },
  { name: "retention", everyMs: MINUTE, run: pruneEvents },
  { name: "abandoned listeners", everyMs: 10 * MINUTE, run: deleteAbandonedListeners },
  { name: "expired rows", everyMs: 10 * MINUTE, run: pruneExpired },
];
