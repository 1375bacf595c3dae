import { MINUTE, SECOND } from "@/lib/base/clock";
import type { Engine } from "@/lib/delivery/engine";
import type { Sender } from "@/lib/delivery/sender";
import { recoverHeldRequests } from "@/lib/ingest/recover";
import { checkAlerts } from "./alerts";
import { cancelDeliveriesOfDeletedDestinations, purgeDeletedTeams } from "./deleted";
import { pruneExpired } from "./expired";
import { deleteAbandonedListeners } from "./listeners";
import { pruneEvents } from "./retention";

/** What an engine runs its work with. */
export type Worker = Sender & { engine: Engine };

/** Safe to run in several processes at once, and to cut short at any point. */
export interface MaintenanceJob {
  name: string;
  /** Under Inngest, no more often than once a minute. */
  everyMs: number;
  /** One bounded step. True when there is more to do now. */
  run(hub: Worker): Promise<boolean | void>;
}

export const MAINTENANCE_JOBS: readonly MaintenanceJob[] = [
  { name: "held requests", everyMs: 2 * SECOND, run: recoverHeldRequests },
  { name: "deleted destinations", everyMs: 2 * SECOND, run: cancelDeliveriesOfDeletedDestinations },
  { name: "deleted teams", everyMs: 10 * SECOND, run: purgeDeletedTeams },
  { name: "alerts", everyMs: 5 * SECOND, run: checkAlerts },
  { name: "retention", everyMs: MINUTE, run: pruneEvents },
  { name: "abandoned listeners", everyMs: 10 * MINUTE, run: deleteAbandonedListeners },
  { name: "expired rows", everyMs: 10 * MINUTE, run: pruneExpired },
];
