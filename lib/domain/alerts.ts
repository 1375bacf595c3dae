export const ALERT_KINDS = [
  "destination_suspended",
  "destination_disabled",
  "dead_letters",
  "rejection_burst",
  "connection_silent",
  "storage_near_quota",
  "storage_full",
  "undelivered_at_risk",
  "undelivered_pruned",
  "connection_refusing",
  "destination_failing",
  "transform_failing",
  "backlog_growing",
  "engine_stalled",
] as const;

export type AlertKind = (typeof ALERT_KINDS)[number];

/**
 * The thresholds for alerts. An alert ends at a lower threshold than it starts at (hysteresis), so that it does not
 * flap.
 */
export const ALERT_RULES = {
  deadLettersQuietMinutes: 60,
  /** Some vendors stop sending after five failures. */
  burstRejections: 5,
  burstMinutes: 5,
  burstQuietMinutes: 15,
  storageStartsPercent: 80,
  storageEndsPercent: 75,
  fullEndsPercent: 95,
  prunedQuietMinutes: 60,
  /** A connection is refusing for this long after a refusal, and for longer if it has accepted no event since. */
  refusingMinutes: 1,
  refusingWithoutEventMinutes: 60,
  /** A failing destination or transform starts an alert once this many of its recent attempts have failed. */
  destinationFailures: 10,
  transformFailures: 5,
  failingQuietMinutes: 15,
  /** A backlog that nothing is sending is a problem from this size, or from this age. */
  backlogDeliveries: 20,
  backlogMinutes: 15,
} as const;

/** Returns the path of the dashboard page on which an alert's cause can be fixed. */
export function alertPath({ kind, teamId, subjectId }: { kind: AlertKind; teamId: string; subjectId: string }): string {
  const pages: Record<AlertKind, string> = {
    destination_suspended: `destinations/${subjectId}`,
    destination_disabled: `destinations/${subjectId}`,
    dead_letters: `events?status=failed&destinationId=${subjectId}`,
    rejection_burst: `rejections?connectionId=${subjectId}`,
    connection_silent: `connections/${subjectId}`,
    storage_near_quota: "settings",
    storage_full: "settings",
    undelivered_at_risk: "settings",
    undelivered_pruned: "settings",
    connection_refusing: `connections/${subjectId}`,
    destination_failing: `destinations/${subjectId}`,
    transform_failing: `destinations/${subjectId}`,
    backlog_growing: `destinations/${subjectId}`,
    engine_stalled: "events?status=pending",
  };
  return `/t/${teamId}/${pages[kind]}`;
}

/** What a team is told when Inngest leaves its deliveries waiting. */
export const ENGINE_STALL = {
  title: "Inngest is not running deliveries",
  detail:
    "Events are stored, and are forwarded once it runs again. Ask the hub's operator to run `hookyard doctor`, which says what to check.",
};

/** What the operator is told. */
export const ENGINE_STALL_FIX =
  "Check that it is up, that it can reach /api/inngest at INNGEST_SERVE_ORIGIN or APP_URL, that its keys are the hub's, " +
  "and that its functions are not paused or over their plan's limit. To forward without it, unset INNGEST_EVENT_KEY and INNGEST_DEV, and restart.";

/** Says why a destination's backlog is growing, and what to do. Only a `pull` destination has one while it is active. */
export const whyBacklogGrows = (status: string): string =>
  status === "active"
    ? `No consumer has fetched from it for ${ALERT_RULES.backlogMinutes} minutes. Check that yours is running.`
    : `It is ${status}. Its deliveries wait, and count towards the team's storage, until someone resumes it.`;
