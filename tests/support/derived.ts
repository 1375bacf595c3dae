import type { Hub } from "@/lib/services/context";
import { until } from "./until";

/** Waits until search terms, shipments and roll-ups have caught up with all that is stored. */
export const derived = ({ sql }: Pick<Hub, "sql">) =>
  until(
    "the deriver to catch up",
    async () => (await sql`select from derive_queue union all select from payload_queue limit 1`).length === 0,
  );
