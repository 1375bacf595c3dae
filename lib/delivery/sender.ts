import type { Metrics } from "@/lib/base/metrics";
import type { Core } from "@/lib/db/core";
import type { EventCache } from "@/lib/events/cache";
import type { Mailer } from "@/lib/net/mailer";
import type { Outbound } from "@/lib/net/outbound";
import type { Transformer } from "@/lib/rules/transform";

/** What making an attempt is given. */
export interface Sender extends Core {
  eventCache: EventCache;
  outbound: Outbound;
  /** Null without `SMTP_URL`. */
  mailer: Mailer | null;
  transformer: Transformer;
  metrics: Metrics;
  /** Aborted when the hub, which is stopping, cuts short the attempts that are still under way. */
  shutdown: AbortSignal;
}
