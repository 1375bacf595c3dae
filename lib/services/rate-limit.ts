import { MINUTE } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { overLimitUntil, type RateLimit } from "@/lib/db/rate-limit";
import type { Hub } from "./context";

/** Counts one use of a rate limit, and throws `rate_limited` if it is exceeded. `what` completes "Too many …". */
export async function enforceRateLimit(hub: Pick<Hub, "db" | "clock">, key: string, limit: RateLimit, what: string) {
  const until = await overLimitUntil(hub.db, key, limit);
  if (!until) return;
  const minutes = Math.ceil((until.getTime() - hub.clock().getTime()) / MINUTE);
  throw new AppError(
    "rate_limited",
    `Too many ${what}. Try again in ${minutes > 1 ? `${minutes} minutes` : "a minute"}.`,
  );
}
