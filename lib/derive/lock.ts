import { sql } from "drizzle-orm";
import type { Run } from "@/lib/db/run";

const DERIVE_LOCK = 0x686b7964;

/**
 * Takes the advisory lock on derived data until the end of the transaction. Deriving, erasing events and rebuilding
 * shipments all take it, for two reasons. Nothing may be derived from an event while it is being erased. And a
 * shipment's row is computed from its entries, so only one transaction at a time may change them.
 */
export async function lockDerivedData(run: Run): Promise<void> {
  await run(sql`select pg_advisory_xact_lock(${DERIVE_LOCK}::bigint)`);
}
