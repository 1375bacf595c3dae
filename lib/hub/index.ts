import { SECOND, systemClock } from "@/lib/base/clock";
import { createLog } from "@/lib/base/log";
import { startLoop, type Loop } from "@/lib/base/loop";
import { createMetrics } from "@/lib/base/metrics";
import type { Settings } from "@/lib/base/settings";
import { withTimeout } from "@/lib/base/timeout";
import { createKeyring } from "@/lib/crypto/keyring";
import { openPools } from "@/lib/db/client";
import type { Sender } from "@/lib/delivery/sender";
import { DERIVE_EVERY_MS, deriveStep } from "@/lib/derive/step";
import { createEmbeddedEngine } from "@/lib/engines/embedded";
import { createInngestEngine } from "@/lib/engines/inngest";
import { createEventCache } from "@/lib/events/cache";
import { createIngest } from "@/lib/ingest";
import type { Installation } from "@/lib/installation";
import { createMailer } from "@/lib/net/mailer";
import { createOutbound } from "@/lib/net/outbound";
import { createTransformer } from "@/lib/rules/transform";
import type { Hub } from "@/lib/services/context";

/** On stopping, work in flight gets this long to end by itself, and then a moment to be put back in the queue. */
const GRACE_MS = 16 * SECOND;
const RECORDING_MS = 2 * SECOND;

/** Puts the parts together. Nothing runs in the background until `start`. */
export function createHub(settings: Settings, installation: Installation, overrides: Partial<Sender> = {}): Hub {
  const pools = openPools(installation.databaseUrl);
  const from = settings.MAIL_FROM ?? `Hookyard <hookyard@${new URL(settings.APP_URL).hostname}>`;
  const halting = new AbortController();
  const sender: Sender = {
    settings,
    db: pools.db,
    sql: pools.sql,
    log: createLog(settings.LOG_LEVEL),
    clock: systemClock,
    keyring: createKeyring(installation.encryptionKey, installation.previousKeys),
    eventCache: createEventCache(pools.sql),
    outbound: createOutbound({ allowPrivate: settings.ALLOW_PRIVATE_DESTINATIONS }),
    mailer: settings.SMTP_URL ? createMailer({ url: settings.SMTP_URL, from }) : null,
    transformer: createTransformer(),
    metrics: createMetrics(),
    shutdown: halting.signal,
    ...overrides,
  };
  const ingest = createIngest(sender);
  const engine = settings.engine === "inngest" ? createInngestEngine(sender) : createEmbeddedEngine(sender);
  let deriving: Loop | undefined;

  return {
    ...sender,
    authSecret: installation.authSecret,
    ingest,
    engine,
    start() {
      engine.start();
      deriving = startLoop("derive", sender.log, DERIVE_EVERY_MS, () => deriveStep(sender));
    },
    async stop() {
      const ended = Promise.all([ingest.inFlight.drained(), engine.stop(), deriving?.stop()]).then(() => {});
      await withTimeout(GRACE_MS, ended, () => {});
      halting.abort();
      await Promise.all([sender.outbound.close(), sender.mailer?.close(), sender.transformer.close()]);
      await withTimeout(RECORDING_MS, ended, () => {});
      await pools.close();
      await installation.close();
    },
  };
}
