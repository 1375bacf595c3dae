import { DAY, later, MINUTE, SECOND } from "@/lib/base/clock";
import type { DestinationStatus } from "@/lib/domain/enums";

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
  lastError: string | null;
  suspendedAt: Date | null;
  probeAt: Date | null;
}

/** What one attempt says about its destination. */
export interface HealthSignal {
  /** Null for a success. */
  error: string | null;
  gone: boolean;
  probe: boolean;
  retryAfterSeconds?: number;
  /** True for a probe that ended on our side before anything was sent. */
  unsent?: boolean;
}

/** Returns the columns to write when a destination's status is set, as by a user. */
export function statusColumns(status: DestinationStatus, now: Date): Partial<Health> {
  const suspended = status === "suspended";
  return {
    status,
    statusReason: null,
    suspendedAt: suspended ? now : null,
    probeAt: suspended ? later(now, PROBE_WAIT_MS.first) : null,
    ...(status === "active" && { consecutiveFailures: 0, failingSince: null }),
  };
}

/** Backs off as the outage goes on, so that a quick recovery is noticed soon and a long outage gets few probes. */
function nextProbe(suspendedAt: Date, { retryAfterSeconds = 0 }: HealthSignal, now: Date): Date {
  const wait = Math.min(Math.max((now.getTime() - suspendedAt.getTime()) / 4, PROBE_WAIT_MS.min), PROBE_WAIT_MS.max);
  return later(now, Math.max(wait, Math.min(retryAfterSeconds * SECOND, DAY)));
}

export function nextHealth(health: Health, signal: HealthSignal, now: Date): Health {
  const probed = signal.probe && health.status === "suspended";
  if (signal.unsent) return probed ? { ...health, probeAt: later(now, PROBE_WAIT_MS.min) } : health;
  if (signal.error === null) {
    const healthy = { ...health, consecutiveFailures: 0, failingSince: null, lastSuccessAt: now };
    return probed ? { ...healthy, ...statusColumns("active", now) } : healthy;
  }

  const failingSince = health.failingSince ?? now;
  const failing = {
    ...health,
    consecutiveFailures: health.consecutiveFailures + 1,
    failingSince,
    lastError: signal.error,
  };
  const disabled = (statusReason: string) => ({ ...failing, ...statusColumns("disabled", now), statusReason });
  if (health.status === "paused" || health.status === "disabled") return failing;
  if (signal.gone) return disabled("It responded with 410 Gone.");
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
