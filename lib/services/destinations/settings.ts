import type { z } from "zod";
import { statusColumns } from "@/lib/delivery/health";
import type { settingsInput } from "./fields";
import type { DestinationRow } from "./view";

/** Returns the columns that the input sets. An omitted field is undefined, which an insert or update skips. */
export function settingsColumns(
  input: z.output<typeof settingsInput>,
  now: Date,
  saved?: DestinationRow,
): Partial<DestinationRow> {
  const { name, retrySchedule, timeoutSeconds, maxConcurrency, ordered, receivesAlerts, rateLimit, status } = input;
  const rate = { rateCount: rateLimit?.count ?? null, rateSeconds: rateLimit?.seconds ?? 1 };
  const sameRate =
    rateLimit === undefined || (rate.rateCount === saved?.rateCount && rate.rateSeconds === saved.rateSeconds);
  return {
    ...{ name, retrySchedule, timeoutSeconds, maxConcurrency, ordered, receivesAlerts },
    // Clear `rateFreeAt`, so that a wait imposed by the old rate limit does not carry over to the new one.
    ...(!sameRate && { ...rate, rateFreeAt: null }),
    ...(status && statusColumns(status, now)),
  };
}
