import { sql } from "drizzle-orm";
import type { Executor } from "./client";
import { rateLimits } from "./schema";

export interface RateLimit {
  count: number;
  seconds: number;
}

/**
 * Counts one use of `key` against a fixed-window rate limit. Returns the end of the window if the limit is now
 * exceeded, and null otherwise.
 */
export async function overLimitUntil(db: Executor, key: string, limit: RateLimit): Promise<Date | null> {
  const windowEnd = sql`now() + make_interval(secs => ${limit.seconds})`;
  const windowEnded = sql`${rateLimits.resetsAt} <= now()`;
  const [use] = await db
    .insert(rateLimits)
    .values({ key, count: 1, resetsAt: windowEnd })
    .onConflictDoUpdate({
      target: rateLimits.key,
      set: {
        count: sql`case when ${windowEnded} then 1 else ${rateLimits.count} + 1 end`,
        resetsAt: sql`case when ${windowEnded} then ${windowEnd} else ${rateLimits.resetsAt} end`,
      },
    })
    .returning();
  return use && use.count > limit.count ? use.resetsAt : null;
}
