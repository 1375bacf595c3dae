import { SECOND, systemClock } from "@/lib/base/clock";
import { createLog } from "@/lib/base/log";
import { startLoop, type Loop } from "@/lib/base/loop";
import { createMetrics } from "@/lib/base/metrics";
import type { Settings } from "@/lib/base/settings";
import { withTimeout } from "@/lib/base/timeout";
import { createKeyring } from "@/lib/crypto/keyring";
import { openPools } from "@/lib/db/client";
import { callSynchronously } from "@/lib/delivery/synchronous";
import { DERIVE_EVERY_MS } from "@/lib/derive/step";
import { createEmbeddedEngine } from "@/lib/engines/embedded";
import { createInngestEngine } from "@/lib/engines/inngest";
import { createEventCache } from "@/lib/events/cache";
import { createIngest } from "@/lib/ingest";
import { createVendorKeys } from "@/lib/ingest/vendor-keys";
import type { Installation } from "@/lib/installation";
import { createMailer } from "@/lib/net/mailer";
import { createOutbound } from "@/lib/net/outbound";
import { createTransformer } from "@/lib/rules/transform";
import type { Hub } from "@/lib/services/context";
import { createTracing } from "@/lib/tracing";
import { createSpool } from "@/lib/spool";
import { createThreads, type ThreadUrls } from "./threads";

/** The parts of a hub that `ingest` and `engine` are built from. */
type BaseDeps = Omit<Hub, "authSecret" | "ingest" | "spool" | "engine" | "callSynchronously" | "start" | "stop">;

/** Parts to use instead of the real ones, such as a test's clock or log. */
export type HubOverrides = Partial<BaseDeps>;

/** When the hub stops, work in flight gets this long to finish before it is aborted. */
const GRACE_MS = 16 * SECOND;
/** Aborted attempts then get this long to be put back in the queue. */
const RECORDING_MS = 2 * SECOND;

/** Creates the parts of a hub and connects them. Nothing runs in the background until `start` is called. */
export function createHub(
  settings: Settings,
  installation: Installation,
  overrides: HubOverrides = {},
  threadUrls?: ThreadUrls,
): Hub {
  const pools = openPools(installation.databaseUrl);
  const from = settings.MAIL_FROM ?? `Hookyard <hookyard@${new URL(settings.APP_URL).hostname}>`;
  const shutdown = new AbortController();
  const parts: Omit<BaseDeps, "vendorKeys" | "examiner" | "derive"> = {
    settings,
    db: pools.db,
    sql: pools.sql,
    log: createLog(settings.LOG_LEVEL),
    clock: systemClock,
    keyring: createKeyring(installation.encryptionKey, installation.previousKeys),
    eventCache: createEventCache(pools.sql),
    outbound: createOutbound({ allowPrivate: settings.ALLOW_PRIVATE_DESTINATIONS, proxy: settings.OUTBOUND_PROXY }),
    mailer: settings.SMTP_URL ? createMailer({ url: settings.SMTP_URL, from }) : null,
    transformer: createTransformer(),
    metrics: createMetrics(),
    tracing: createTracing(process.env, createLog(settings.LOG_LEVEL)),
    shutdown: shutdown.signal,
    ...overrides,
  };
  const threads = createThreads(parts, installation, threadUrls);
  const { examiner, derive } = threads;
  const base: BaseDeps = { vendorKeys: createVendorKeys(parts), examiner, derive, ...parts };
  const ingest = createIngest({ ...base, writeLarge: threads.writeLarge });
  const engine = settings.engine === "inngest" ? createInngestEngine(base) : createEmbeddedEngine(base);
  const { prepareDatabase } = installation;
  const { ROLES } = settings;
  const spoolDir = ROLES.includes("receive") && settings.spoolDir;
  const spool = spoolDir ? createSpool({ ...base, engine, prepareDatabase }, spoolDir, ingest) : null;
  let deriveLoop: Loop | undefined;

  function startBackgroundWork(): void {
    if (ROLES.includes("deliver") || ROLES.includes("background")) engine.start();
    if (ROLES.includes("background")) deriveLoop = startLoop("derive", base.log, DERIVE_EVERY_MS, base.derive);
  }

  return {
    ...base,
    authSecret: installation.authSecret,
    ingest: spool?.ingest ?? ingest,
    spool,
    engine,
    callSynchronously: (hook) => callSynchronously(base, hook),
    start: () => (spool ? spool.start(startBackgroundWork) : startBackgroundWork()),
    async stop() {
      const received = ingest.inFlight.drained().then(() => spool?.stop());
      const ended = Promise.all([received, engine.stop(), deriveLoop?.stop()]).then(() => {});
      await withTimeout(GRACE_MS, ended, () => {});
      shutdown.abort();
      await Promise.all([base.outbound.close(), base.mailer?.close(), base.transformer.close(), threads.close()]);
      await withTimeout(RECORDING_MS, ended, () => {});
      await pools.close();
      await installation.close();
      await withTimeout(RECORDING_MS, Promise.resolve(base.tracing?.close()), () => {});
    },
  };
}
