import { DAY, SECOND } from "@/lib/base/clock";

/** The default backoff: how many seconds to wait after each failed attempt. */
export const DEFAULT_RETRY_SCHEDULE: number[] = [5, 60, 300, 1800, 7200, 28_800, 86_400, 86_400];

/** The longest `delaySeconds` of a route. */
export const MAX_DELAY_SECONDS = (7 * DAY) / SECOND;

interface RetryPreset {
  id: string;
  name: string;
  description: string;
  schedule: number[];
}

export const RETRY_PRESETS: readonly RetryPreset[] = [
  { id: "standard", name: "Standard", description: "9 attempts over about 2½ days", schedule: DEFAULT_RETRY_SCHEDULE },
  { id: "quick", name: "Quick", description: "6 attempts over about 7 minutes", schedule: [1, 5, 15, 60, 300] },
  { id: "hourly", name: "Hourly", description: "25 attempts over a day", schedule: Array<number>(24).fill(3600) },
  { id: "none", name: "No retries", description: "One attempt", schedule: [] },
];

const JITTER = 0.1;
const MAX_RETRY_AFTER_MS = DAY;

/**
 * Returns the backoff after a delivery's nth failure, counted from 1, or null if the schedule is used up. Jitter adds
 * up to 10%, and `Retry-After` can only lengthen the wait.
 */
export function nextWaitMs(
  schedule: readonly number[],
  failures: number,
  retryAfterSeconds: number | undefined,
  random: () => number,
): number | null {
  const seconds = schedule[failures - 1];
  if (seconds === undefined) return null;
  const asked = Math.min((retryAfterSeconds || 0) * SECOND, MAX_RETRY_AFTER_MS);
  return Math.ceil(Math.max(seconds * SECOND * (1 + JITTER * random()), asked));
}

/**
 * All three formats of an HTTP date start with the day of the week. `Date.parse` alone would accept almost any text.
 */
const HTTP_DATE = /^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? .* \d\d:\d\d:\d\d /;

/**
 * Returns the seconds that a `Retry-After` header asks for, at most a day, or undefined if it is neither a number nor a
 * date.
 */
export function parseRetryAfter(header: string | undefined, now: Date): number | undefined {
  const text = header?.trim() ?? "";
  let waitMs = NaN;
  if (/^\d+(\.\d+)?$/.test(text)) waitMs = Number(text) * SECOND;
  // The oldest format (asctime) has no time zone, and means GMT.
  else if (HTTP_DATE.test(text)) waitMs = Date.parse(text.replace(/(:\d\d \d{4})$/, "$1 GMT")) - now.getTime();
  return Number.isNaN(waitMs) ? undefined : Math.min(Math.max(waitMs, 0), MAX_RETRY_AFTER_MS) / SECOND;
}
