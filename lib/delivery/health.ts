import { DAY, later, MINUTE, SECOND } from "@/lib/base/clock";
import type { DestinationStatus } from "@/lib/domain/enums";
import { RECENT_ATTEMPTS, withResult } from "@/lib/domain/recent-attempts";

// A destination's circuit breaker. Sustained failure suspends the destination, which then gets only probes. A probe
// that succeeds makes it active again, and three days without one disable it.

/** A destination is suspended when it has failed this many times in a row, over at least this long. */
export const SUSPEND_AFTER = { failures: 10, ms: 5 * MINUTE };
const DISABLE_AFTER_MS = 3 * DAY;
const PROBE_WAIT_MS = { first: MINUTE, min: 30 * SECOND, max: 10 * MINUTE };

export interface Health {
  status: DestinationStatus;
  statusReason: string | null;
  consecutiveFailures: number;
  failingSince: Date | null;
  lastSuccessAt: Date | null;
  lastFailureAt: Date | null;
  lastError: string | null;
  recentAttempts: string;
  retryAfterAt: Date | null;
  suspendedAt: Date | null;
  probeAt: Date | null;
}

/** What one attempt says about its destination. */
export interface HealthSignal {
  /** Null for a success. */
  error: string | null;
  gone: boolean;
  /** Why it is gone, if it said so in another way than with a 410. */
  goneReason?: string;
  probe: boolean;
  retryAfterSeconds?: number;
  /** True when `retryAfterSeconds` applies to the whole destination, and not only to this delivery. */
  holdsBack?: boolean;
  /** True for what is neither a success nor a failure of the destination, such as a probe that was never sent. */
  uncounted?: boolean;
}

/** Returns the columns to write when a destination's status is set, as by a user. */
export function statusColumns(status: DestinationStatus, now: Date): Partial<Health> {
  const suspended = status === "suspended";
  return {
    status,
    statusReason: null,
    suspendedAt: suspended ? now : null,
    probeAt: suspended ? later(now, PROBE_WAIT_MS.first) : null,
    ...(status === "active" && { consecutiveFailures: 0, failingSince: null, recentAttempts: "", retryAfterAt: null }),
  };
}

/** Backs off as the outage goes on, so that a quick recovery is noticed soon and a long outage gets few probes. */
function nextProbe(suspendedAt: Date, { retryAfterSeconds = 0 }: HealthSignal, now: Date): Date {
  const wait = Math.min(Math.max((now.getTime() - suspendedAt.getTime()) / 4, PROBE_WAIT_MS.min), PROBE_WAIT_MS.max);
  return later(now, Math.max(wait, Math.min(retryAfterSeconds * SECOND, DAY)));
}

/** Holds the destination back for as long as its `Retry-After` asks. A shorter one does not undo a longer one. */
function heldBack(health: Health, { holdsBack, retryAfterSeconds = 0 }: HealthSignal, now: Date): Health {
  if (!holdsBack) return health;
  const retryAfterAt = later(now, Math.min(retryAfterSeconds * SECOND, DAY));
  return health.retryAfterAt && health.retryAfterAt > retryAfterAt ? health : { ...health, retryAfterAt };
}

function recentAttemptsAfter(health: Health, signal: HealthSignal, now: Date): string {
  const since = later(now, -RECENT_ATTEMPTS.ms);
  const isRecent = [health.lastSuccessAt, health.lastFailureAt].some((time) => time && time > since);
  return withResult(isRecent ? health.recentAttempts : "", signal.error === null);
}

/** `now` must be the database's time, because claims compare `probeAt` and `retryAfterAt` with that. */
export function nextHealth(before: Health, signal: HealthSignal, now: Date): Health {
  const health = heldBack(before, signal, now);
  const probed = signal.probe && health.status === "suspended";
  if (signal.uncounted) return probed ? { ...health, probeAt: later(now, PROBE_WAIT_MS.min) } : health;
  const recentAttempts = recentAttemptsAfter(health, signal, now);
  if (signal.error === null) {
    const healthy = { ...health, recentAttempts, consecutiveFailures: 0, failingSince: null, lastSuccessAt: now };
    return probed ? { ...healthy, ...statusColumns("active", now) } : healthy;
  }

  const failingSince = health.failingSince ?? now;
  const failing = {
    ...health,
    consecutiveFailures: health.consecutiveFailures + 1,
    failingSince,
    recentAttempts,
    lastFailureAt: now,
    lastError: signal.error,
  };
  const disabled = (statusReason: string) => ({ ...failing, ...statusColumns("disabled", now), statusReason });
  if (health.status === "paused" || health.status === "disabled") return failing;
  if (signal.gone) return disabled(signal.goneReason ?? "It responded with 410 Gone.");
  if (probed) {
    const suspendedAt = health.suspendedAt ?? now;
    if (now >= later(suspendedAt, DISABLE_AFTER_MS))
      return disabled("It still failed three days after it was suspended.");
    return { ...failing, probeAt: nextProbe(suspendedAt, signal, now) };
  }
  const sustained =
    failing.consecutiveFailures >= SUSPEND_AFTER.failures && now >= later(failingSince, SUSPEND_AFTER.ms);
  if (health.status !== "active" || !sustained) return failing;
  const statusReason = `It failed ${failing.consecutiveFailures} attempts in a row.`;
  return { ...failing, status: "suspended", statusReason, suspendedAt: now, probeAt: nextProbe(now, signal, now) };
}
