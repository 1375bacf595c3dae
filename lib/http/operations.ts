import { timingSafeEqual } from "node:crypto";
import { collectDefaultMetrics, Gauge } from "prom-client";
import { SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import { withTimeout } from "@/lib/base/timeout";
import { hashToken } from "@/lib/crypto/tokens";
import { isWritable } from "@/lib/db/client";
import { stalledSecondsSql } from "@/lib/delivery/engine-stall";
import type { Hub } from "@/lib/services/context";
import { toPublicError, errorResponse } from "./errors";

const NO_STORE = { "cache-control": "no-store" };
const DATABASE_WAIT_MS = 2 * SECOND;

/**
 * The liveness check, which only shows that the process responds. A supervisor should restart the process only when
 * this check fails, because a restart does not bring back a database.
 */
export const livenessResponse = (): Response => Response.json({ status: "ok" }, { headers: NO_STORE });

const unavailableResponse = (message: string): Response =>
  errorResponse({ status: 503, code: "unavailable", message }, { ...NO_STORE });

function canStore(pendingHub: Promise<Hub>): Promise<boolean> {
  const writable = pendingHub
    .then(({ sql, spool }) => (spool?.isDatabasePrepared() ?? true) && isWritable(sql))
    .catch(() => false);
  return withTimeout(DATABASE_WAIT_MS, writable, () => false);
}

/** The health check: responds with 200 if an event could be stored in the database now, and otherwise with 503. */
export async function healthResponse(pendingHub: Promise<Hub>): Promise<Response> {
  if (await canStore(pendingHub)) return livenessResponse();
  return unavailableResponse("The database is unavailable or read-only.");
}

/** The readiness check: responds with 200 if this process can accept an event, into the database or into its spool. */
export async function readinessResponse(pendingHub: Promise<Hub>): Promise<Response> {
  const ready = (storing: "database" | "spool") => Response.json({ status: "ok", storing }, { headers: NO_STORE });
  const hub = await pendingHub.catch(() => undefined);
  if (hub && !hub.settings.ROLES.includes("receive")) {
    return unavailableResponse("This process accepts no events, because its ROLES lack receive. Use /api/health.");
  }
  const spool = hub?.spool;
  if (!spool?.isDatabaseAway() && (await canStore(pendingHub))) return ready("database");
  if (await spool?.canAccept()) return ready("spool");
  const why = spool ? "the spool is full or cannot be used" : "the spool is off";
  return unavailableResponse(`The database is unavailable or read-only, and ${why}.`);
}

/**
 * Registers the gauges that are read from the database, and so are the same in every process. They are NaN while the
 * database is unavailable.
 */
function addGauges({ metrics: { registry }, db, settings }: Hub): void {
  const gauge = (name: string, help: string, query: string) =>
    new Gauge({
      name,
      help,
      registers: [registry],
      async collect() {
        const value = db.execute(query).then(
          ([row]) => Number(Object.values(row!)[0]),
          () => NaN,
        );
        this.set(await withTimeout(DATABASE_WAIT_MS, value, () => NaN));
      },
    });
  gauge(
    "hookyard_waiting_deliveries",
    "Deliveries that are waiting for an attempt.",
    "select count(*) from delivery_queue",
  );
  gauge(
    "hookyard_overdue_seconds",
    "How long the oldest due delivery has waited, among active destinations that are neither ordered nor rate limited.",
    `select coalesce(extract(epoch from now() - min(q.due_at)), 0) from destinations d cross join lateral (
      select due_at from delivery_queue where destination_id = d.id and due_at > 'epoch' and due_at < now()
      order by due_at limit 1
    ) q where d.status = 'active' and not d.ordered and d.rate_count is null and coalesce(d.retry_after_at < now(), true)
      and d.confirmation_hash is null
      and d.type not in ('listener', 'pull')`,
  );
  gauge(
    "hookyard_engine_stalled_seconds",
    "How long a stalled Inngest has left due deliveries without a run. It is 0 when the engine is not stalled.",
    `select coalesce(${stalledSecondsSql(settings)}, 0)`,
  );
  gauge(
    "hookyard_underived_events",
    "Events that search, shipments and charts do not show yet.",
    `select (select coalesce(sum(cardinality(event_ids)), 0) from derive_queue)
      + (select count(*) from payload_queue where id like 'evt%')`,
  );
  collectDefaultMetrics({ register: registry });
}

export async function metricsResponse(hub: Hub, request: Request): Promise<Response> {
  const { METRICS_TOKEN } = hub.settings;
  const refuse = (error: AppError) => errorResponse(toPublicError(error, hub.log));
  if (!METRICS_TOKEN) return refuse(new AppError("not_found", "Metrics are off until METRICS_TOKEN is set."));
  const given = request.headers.get("authorization")?.replace(/^Bearer +/i, "") ?? "";
  if (!timingSafeEqual(Buffer.from(hashToken(given)), Buffer.from(hashToken(METRICS_TOKEN)))) {
    return refuse(new AppError("unauthenticated", "Send METRICS_TOKEN as a bearer token."));
  }
  const { registry } = hub.metrics;
  if (!registry.getSingleMetric("hookyard_waiting_deliveries")) addGauges(hub);
  return new Response(await registry.metrics(), { headers: { ...NO_STORE, "content-type": registry.contentType } });
}

/** Passes a call from Inngest to the engine. */
export async function inngestResponse({ engine, settings }: Hub, request: Request): Promise<Response> {
  if (!engine.serve)
    return errorResponse({ status: 404, code: "not_found", message: "This hub does not use Inngest." });
  if (settings.ROLES.includes("deliver")) return engine.serve(request);
  return unavailableResponse("This process runs no Inngest functions, because its ROLES lack deliver.");
}
