import { eq } from "drizzle-orm";
import { MINUTE } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { hashToken } from "@/lib/crypto/tokens";
import { overLimitUntil, type RateLimit } from "@/lib/db/rate-limit";
import { rateLimits } from "@/lib/db/schema";
import type { AccountsHub } from "./user";

/** The network that a request came from, or null where the hub cannot know it. */
export type Caller = string | null;

const QUARTER_HOUR = 15 * 60;
const HOUR = 60 * 60;

/** The rate limits. Those per caller are high enough for an office that shares one IP address. */
export const LIMITS = {
  signInByCaller: { count: 300, seconds: QUARTER_HOUR },
  /** This limit can be low, because an attacker who reaches it locks out only their own network. */
  signInByCallerAndEmail: { count: 10, seconds: QUARTER_HOUR },
  signInByEmail: { count: 100, seconds: QUARTER_HOUR },
  signUpByCaller: { count: 100, seconds: HOUR },
  resetByCaller: { count: 60, seconds: HOUR },
  resetByEmail: { count: 5, seconds: HOUR },
  passwordByUser: { count: 10, seconds: QUARTER_HOUR },
  codeByUser: { count: 10, seconds: QUARTER_HOUR },
  /** A code has only six digits, so slow guessing needs a limit too. */
  codeByUserDaily: { count: 30, seconds: 24 * HOUR },
  confirmationByEmail: { count: 5, seconds: HOUR },
  invitationsByUser: { count: 100, seconds: HOUR },
} satisfies Record<string, RateLimit>;

type Limit = keyof typeof LIMITS;

/** The key is hashed, so that the table stores no email or IP address. */
const keyOf = (limit: Limit, who: Caller[]) => `${limit}:${hashToken(JSON.stringify(who))}`;

/**
 * Counts one try against a rate limit, and throws `rate_limited` if it is exceeded. Call it before the work, so that
 * concurrent tries cannot all pass.
 */
export async function throttle(hub: AccountsHub, limit: Limit, ...who: Caller[]): Promise<void> {
  const { count, seconds } = LIMITS[limit];
  // Callers whose address is unknown all share one counter, so its limit is higher.
  const multiplier = who.every((part) => part === null) ? 10 : 1;
  const until = await overLimitUntil(hub.db, keyOf(limit, who), { count: count * multiplier, seconds });
  if (!until) return;
  const minutes = Math.max(1, Math.ceil((until.getTime() - hub.clock().getTime()) / MINUTE));
  throw new AppError("rate_limited", `Too many tries. Try again in ${minutes} minute${minutes === 1 ? "" : "s"}.`);
}

export async function resetThrottle(hub: AccountsHub, limit: Limit, ...who: Caller[]): Promise<void> {
  await hub.db.delete(rateLimits).where(eq(rateLimits.key, keyOf(limit, who)));
}
