import { systemClock } from "@/lib/base/clock";
import { readSettings } from "@/lib/base/settings";
import { openPools } from "@/lib/db/client";
import { openInstallation } from "@/lib/installation";
import { e2eHub } from "../support/e2e-hub";

/** Runs `work` on the shared hub's database, for what no page or command can do. */
export async function withHub(work) {
  const settings = readSettings(e2eHub().env);
  const installation = await openInstallation(settings);
  const pools = openPools(installation.databaseUrl);
  try {
    return await work({ ...pools, settings, clock: systemClock });
  } finally {
    await pools.close();
    await installation.close();
  }
}
