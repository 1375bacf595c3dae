import { DAY, later, MINUTE, SECOND } from "@/lib/base/clock";
import type { DestinationStatus } from "@/lib/domain/enums";

/** A destination is suspended when it has failed this often in a row, and for this long. */
export const SUSPEND_AFTER = { failures: 10, ms: 5 * MINUTE };
const DISABLE_AFTER_MS = 3 * DAY;
const PROBE_WAIT_MS = { first: MINUTE, least: 30 * SECOND, most: 10 * MINUTE };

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
  /** A probe that ended on our side before anything was sent. */
  unsent?: boolean;
}

/** What changes when a person sets the status. */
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

/** A short outage is noticed soon after it ends, and a long one is not hammered. */
function nextProbe(suspendedAt: Date, { retryAfterSeconds = 0 }: HealthSignal, now: Date): Date {
  const wait = Math.min(Math.max((now.getTime() - suspendedAt.getTime()) / 4, PROBE_WAIT_MS.least), PROBE_WAIT_MS.most);
  return later(now, Math.max(wait, Math.min(retryAfterSeconds * SECOND, DAY)));
}

export function nextHealth(health: Health, sign: HealthSignal, now: Date): Health {
  const probed = sign.probe && health.status === "suspended";
  if (sign.unsent) return probed ? { ...health, probeAt: later(now, PROBE_WAIT_MS.least) } : health;
  if (sign.error === null) {
    const well = { ...health, consecutiveFailures: 0, failingSince: null, lastSuccessAt: now };
    return probed ? { ...well, ...statusColumns("active", now) } : well;
  }

  const failingSince = health.failingSince ?? now;
  const ill = { ...health, consecutiveFailures: health.consecutiveFailures + 1, failingSince, lastError: sign.error };
  const disabled = (statusReason: string) => ({ ...ill, ...statusColumns("disabled", now), statusReason });
  if (health.status === "paused" || health.status === "disabled") return ill;
  if (sign.gone) return disabled("It answered 410 Gone.");
  if (probed) {
    const suspendedAt = health.suspendedAt ?? now;
    if (now >= later(suspendedAt, DISABLE_AFTER_MS))
      return disabled("It still failed three days after it was suspended.");
    return { ...ill, probeAt: nextProbe(suspendedAt, sign, now) };
  }
  const sustained = ill.consecutiveFailures >= SUSPEND_AFTER.failures && now >= later(failingSince, SUSPEND_AFTER.ms);
  if (health.status !== "active" || !sustained) return ill;
  const statusReason = `It failed ${ill.consecutiveFailures} attempts in a row.`;
  return { ...ill, status: "suspended", statusReason, suspendedAt: now, probeAt: nextProbe(now, sign, now) };
}
