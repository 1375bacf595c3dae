import { randomBytes, randomInt, randomUUID } from "node:crypto";
import { DAY, later, unixSeconds } from "@/lib/base/clock";

/** Returns the times and the random id generators from which a provider builds a test event. */
export function sampleValues(now: Date) {
  return {
    /** The current time, in ISO 8601. */
    time: now.toISOString(),
    /** The current time, in Unix seconds. */
    seconds: unixSeconds(now),
    /** Two days from now, in ISO 8601. */
    soon: later(now, 2 * DAY).toISOString(),
    id: (prefix = "") => prefix + randomBytes(12).toString("hex"),
    uuid: () => randomUUID(),
    number: () => randomInt(1e11, 1e12),
    trackingNumber: () => `TEST${randomInt(1e11, 1e12)}`,
  };
}

export type SampleValues = ReturnType<typeof sampleValues>;
