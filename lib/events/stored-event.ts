import { sql, type SQLWrapper } from "drizzle-orm";
import { groupBy } from "@/lib/base/group-by";
import type { JsonObject } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { Executor } from "@/lib/db/client";
import { runOn, type Run } from "@/lib/db/run";
import type { ShipmentReport } from "@/lib/domain/shipments";
import { configureProvider, signatureHeadersOf } from "@/lib/providers";
import type { EventView } from "@/lib/rules/event-view";

/** An event's row, with the settings of its connection that are needed to read it. */
export interface StoredEvent extends Omit<EventView, "payload" | "shipments" | "signatureHeaders"> {
  body: Buffer;
  /** The connection's provider options. Null if it has none. */
  options: JsonObject | null;
  /** The headers that the connection marks as credentials now, which may be more than when the event arrived. */
  hiddenHeaderNames: string[] | null;
}

function withoutHeaders(headers: HeaderMap, names: string[] | null): HeaderMap {
  return names?.length
    ? Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)))
    : headers;
}

/**
 * SQL for an event's headers with its connection's token masked. An event that an earlier version stored can have the
 * token in a header that a proxy added.
 */
export const withoutUrlToken = (headers: SQLWrapper, token: SQLWrapper) =>
  sql<HeaderMap>`coalesce(replace(${headers}::text, ${token}, '[hidden]')::json, ${headers})`;

/** Returns the event as filters, transforms and destinations see it. Its shipments are read on first use. */
export function toEventView(event: StoredEvent): EventView {
  const { id, teamId, connectionId, provider, kind, type, receivedAt, verified, method, path } = event;
  const payload = new Payload(event.body, event.headers["content-type"]);
  const headers = withoutHeaders(event.headers, event.hiddenHeaderNames);
  let reports: ShipmentReport[] | undefined = kind === "alert" ? [] : undefined;
  const configuredProvider = () =>
    configureProvider(provider, { toleranceSeconds: null, options: event.options ?? {} });
  const shipments = () => (reports ??= configuredProvider().shipments({ type, payload, receivedAt }));
  return {
    id,
    teamId,
    connectionId,
    provider,
    kind,
    type,
    receivedAt,
    verified,
    method,
    path,
    headers,
    payload,
    shipments,
    batchId: event.batchId,
    signatureHeaders: () => signatureHeadersOf(provider, event.options ?? {}),
  };
}

/** A body is read in slices of this size, a row for each. Decoding 10 MiB in one row would block the thread for 60 ms. */
const SLICE_BYTES = sql.raw(String(256 * KIB));

type Slice = Omit<StoredEvent, "receivedAt"> & { receivedAt: string; start: number };

function joinSlices(slices: Slice[]): StoredEvent {
  const [first] = slices.sort((a, b) => a.start - b.start) as [Slice];
  const body = slices.length === 1 ? first.body : Buffer.concat(slices.map((slice) => slice.body));
  return { ...first, body, receivedAt: new Date(first.receivedAt) };
}

/**
 * Loads the events with these ids, keyed by id. An event that was erased is left out, and so is one of another team if
 * `teamId` is given. Code that acts for a team must give it.
 */
export async function loadStoredEvents(run: Run, ids: string[], teamId?: string): Promise<Map<string, StoredEvent>> {
  // The two pools parse timestamps differently but read JSON alike, so the time is selected as a JSON string.
  // `|| ''` makes PostgreSQL decompress a body once, and not again for each slice.
  const rows = await run<Slice>(sql`
    select e.id, e.team_id as "teamId", e.connection_id as "connectionId", e.provider, e.kind, e.type,
      start, substring(whole.body from start for ${SLICE_BYTES}) as body,
      ${withoutUrlToken(sql`e.headers`, sql`c.token`)} as headers,
      e.method, e.path, e.batch_id as "batchId",
      to_json(e.received_at) as "receivedAt", e.verification is not null as verified,
      nullif(c.options, '{}') as options, to_json(nullif(c.hidden_headers, '{}')) as "hiddenHeaderNames"
    from events e left join connections c on c.id = e.connection_id
    cross join lateral (select e.body || ''::bytea as body offset 0) whole
    cross join generate_series(1, greatest(length(whole.body), 1), ${SLICE_BYTES}) as start
    where e.id = any(string_to_array(${ids.join(" ")}, ' '))
      ${teamId === undefined ? sql`` : sql`and e.team_id = ${teamId}`}`);
  return new Map(
    Array.from(
      groupBy(rows, ({ id }) => id),
      ([id, slices]) => [id, joinSlices(slices)],
    ),
  );
}

/**
 * Loads a team's events in the order of `ids`, leaving out any id that the team has no event for. Whole bodies are
 * read into memory, so ask for only a few at a time.
 */
export async function loadEventViews(db: Executor, teamId: string, ids: string[]): Promise<EventView[]> {
  const byId = await loadStoredEvents(runOn(db), ids, teamId);
  return ids.flatMap((id) => {
    const event = byId.get(id);
    return event ? toEventView(event) : [];
  });
}
